; Sound effects for the AKY player's first chip. These macros stand in for those of aky_registers.asm.
;
; A song states only changes, yet it must be back whole when an effect ends. So all of its values are
; kept as operands here, its tone periods too. Each frame copies them, lays the effects over the copy,
; and sends that.

    include "sound_effects.asm"

sound_effect_voices:    ds SOUND_EFFECT_VOICES_BYTES

; The copy, in the order of the registers.
psg_tone_periods:       ds 6
psg_noise_period:       ds 1
psg_mixer:              ds 1
psg_volumes:            ds 3
psg_envelope_period:    ds 2
psg_shape:              ds 1
psg_running_shape:      ds 1        ; What R13 holds. A value that is no shape forces a restart.

; Where the song's states look for the running shape: one byte after this.
psg_0_running_shape     equ psg_running_shape - 1

; The envelope is copied only while the song uses it. Otherwise it stays as the last effect left it, so
; that R13 is not written for a shape that nobody hears.
    macro COPY_SONG_REGISTERS
    repeat 3,channel,0
channel_{channel}_period:
    ld hl,0
    ld (psg_tone_periods+2*channel),hl
    rend
    if HAS_NOISE
psg_0_noise:
    ld a,0
    ld (psg_noise_period),a
    endif
    ld l,e
channel_0_volume:
    ld h,0
    ld (psg_mixer),hl
channel_1_volume:
    ld e,0
channel_2_volume:
    ld d,0
    ld (psg_volumes+1),de

    if HAS_ENVELOPE
    ld a,h
    or e
    or d
    and VOLUME_FROM_ENVELOPE
    jr z,@copied
psg_0_envelope_low:
    ld l,0
psg_0_envelope_high:
    ld h,0
    ld (psg_envelope_period),hl
psg_0_shape:
    ld a,0
    ld (psg_shape),a
@copied:
    endif
    endm

    macro SEND_REGISTERS_WITH_EFFECTS
    COPY_SONG_REGISTERS (void)
    call mix_sound_effects
    PSG_SPARE_DRUM psg_mixer
    PSG_OPEN_BURST (void)
    ld hl,psg_tone_periods
    xor a
    repeat 6
    PSG_SEND_BURST (void)
    rend
    if HAS_NOISE | SFX_USE_NOISE
    PSG_SEND_BURST (void)
    else
    inc hl
    inc a
    endif
    repeat 4
    PSG_SEND_BURST (void)
    rend
    if HAS_ENVELOPE | SFX_USE_ENVELOPE
    PSG_SEND_BURST (void)
    PSG_SEND_BURST (void)
    ld a,(psg_running_shape)
    cp (hl)
    ld a,13
    jr z,@sent                      ; Writing R13 restarts the envelope, even with the same shape.
    ld a,(hl)
    ld (psg_running_shape),a
    ld a,13
    PSG_SEND_BURST (void)
@sent:
    endif
    PSG_CLOSE_BURST (void)
    ret
    endm

    macro RESET_REGISTERS_AND_EFFECTS
    RESET_VALUES (void)
    ld hl,NO_SHAPE*256 + NO_SHAPE
    ld (psg_shape),hl               ; And the running shape.
    CLEAR_VOICES (void)
    endm
