; What an AKM channel sounds like on one frame. Its instruments are AKL's, but for the ratio.

; A step's share of R7, as channel C's bits. A set bit mutes.
MIX_NOTHING         equ %100100
MIX_TONE            equ %100000
MIX_NOISE           equ %000100
MIX_TONE_AND_NOISE  equ %000000

; Returns the volume in the low four bits of A, less the channel's attenuation.
    macro RETURN_VOLUME
    and 15
    if USES_VOLUME
    sub (ix+CH_ATTENUATION)
    ret nc
    xor a
    endif
    ret
    endm

; Sets the noise period to the byte at HL, which moves past it.
    macro READ_NOISE
    ld a,(hl)
    inc hl
    ld (psg_noise_period),a
    endm

; In:  IX = the channel, HL = its instrument's step, C = its note, B = its modulations.
; Out: HL = the next step, DE = the tone period, A = the volume, B = the share of R7.
; Sets the noise and the envelope directly, so the last channel that uses them wins.
sound_channel:
    ld de,0
    if USES_MODULATION
    ld a,b
    or a
    jr z,play_step
    push hl
    MODULATE (void)
    pop hl
    endif

; As sound_channel, with C = the note and DE = an offset to its period. The low bits of a step's first
; byte, which stays in B, give its kind.
play_step:
    ld b,(hl)
    inc hl
    ld a,b
    rrca : rrca
    if USES_ENVELOPE
    jr c,play_envelope_step
    endif
    bit 0,b
    jr z,play_toneless_step

; `epvvvv01`. With e comes a byte: semitones, doubled, and bit 0 set if a noise period follows.
; With p comes a pitch word.
play_tone_step:
    bit 7,b
    jr z,.pitch
    if USES_TONE_SEMITONES | USES_TONE_NOISE
    ld a,(hl)
    inc hl
    sra a
    if USES_TONE_NOISE
    jr c,.noisy
    endif
    add a,c
    ld c,a
    else
    inc hl                          ; A byte of 0 needs no flag in a configuration.
    endif
.pitch:
    if USES_TONE_PITCH
    bit 6,b
    call nz,add_pitch
    endif
    call add_note_period
    ld a,b
    rrca : rrca
    ld b,MIX_TONE
    RETURN_VOLUME (void)

    if USES_TONE_NOISE
.noisy:
    add a,c
    ld c,a
    READ_NOISE (void)
    call .pitch
    ld b,MIX_TONE_AND_NOISE
    ret
    endif

; `nvvvv000`, which A holds rotated right twice. With n comes a noise period.
; After `.....100` comes the address of the step to play instead.
play_toneless_step:
    rrca
    jr c,.jump
    if USES_TONELESS_NOISE
    bit 7,b
    ld b,MIX_NOTHING
    jr z,.volume
    ld c,a
    READ_NOISE (void)
    ld a,c
    ld b,MIX_NOISE
.volume:
    else
    ld b,MIX_NOTHING
    endif
    RETURN_VOLUME (void)
.jump:
    FOLLOW_POINTER (void)
    jr play_step

; `arrrep1k`, which A holds rotated right twice: shape 8, or 10 with e. With a comes a byte of
; semitones, and with p a pitch word. With k the envelope's period follows; otherwise it is the
; tone's over 2^r, rounded to nearest.
    if USES_ENVELOPE
play_envelope_step:
    and 2
    or 8
    ld (psg_shape),a
    if USES_ENVELOPE_SEMITONES
    bit 7,b
    jr z,.pitch
    ld a,(hl)
    inc hl
    add a,c
    ld c,a
.pitch:
    endif
    if USES_ENVELOPE_PITCH
    bit 2,b
    call nz,add_pitch
    endif
    call add_note_period
    ld a,b
    rrca
    jr c,.fixed
    rrca : rrca : rrca
    and 7
    ld b,d
    ld c,e
    jr z,.store
.halve:
    srl b
    rr c
    dec a
    jr nz,.halve
    jr nc,.store
    inc bc
    jr .store
.fixed:
    ld c,(hl)
    inc hl
    ld b,(hl)
    inc hl
.store:
    ld (psg_envelope_period),bc
    ld a,VOLUME_FROM_ENVELOPE
    ld b,MIX_TONE
    ret
    endif

; DE += the word at HL, which moves past it.
    if USES_TONE_PITCH | USES_ENVELOPE_PITCH
add_pitch:
    ld a,(hl)
    inc hl
    add a,e
    ld e,a
    ld a,(hl)
    inc hl
    adc a,d
    ld d,a
    ret
    endif
