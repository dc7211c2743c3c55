; Sound effects from Arkos Tracker's bank (AKX), laid over a frame's registers before they are sent.
; A player has them if WITH_SOUND_EFFECTS is defined. The routines take the official players' registers:
;
;   init_sound_effects              HL = the bank.
;   play_sound_effect               A = the effect, from 1; C = the channel, 0 to 2; B = the inverted
;                                   volume, 0 to 16. Changes AF, DE and HL.
;   stop_sound_effect_from_channel  A = the channel. Changes AF and HL.
;
; The player calls mix_sound_effects on each frame, and its init clears sound_effect_voices, which it
; provides: SOUND_EFFECT_VOICES_BYTES of them. A player that leaves out its own noise or envelope
; must still send those registers if SFX_USE_NOISE or SFX_USE_ENVELOPE is 1.

    ifndef EFFECT_FEATURE
    include "features.asm"
    endif
    EFFECT_FEATURE SFX_USE_NOISE,NoSoftNoHard_Noise
    EFFECT_FEATURE SFX_USE_NOISE,SoftOnly_Noise
    EFFECT_FEATURE SFX_USE_NOISE,HardOnly_Noise
    EFFECT_FEATURE SFX_USE_NOISE,SoftAndHard_Noise
    EFFECT_FEATURE SFX_USE_ENVELOPE,HardOnly
    EFFECT_FEATURE SFX_USE_ENVELOPE,SoftAndHard
    EFFECT_FEATURE SFX_USE_RETRIG,HardOnly_Retrig
    EFFECT_FEATURE SFX_USE_RETRIG,SoftAndHard_Retrig
    EFFECT_FEATURE SFX_USE_LOOPS,LoopTo

VOICE_CELL          equ 0           ; Word: the cell to play, or 0 if the music has the channel.
VOICE_CALLS_LEFT    equ 2           ; Those that the cell lasts after the next.
VOICE_SPEED         equ 3
VOICE_ATTENUATION   equ 4
VOICE_BYTES         equ 5
SOUND_EFFECT_VOICES_BYTES equ 3*VOICE_BYTES

; Bits of a cell's first byte. With neither tone nor envelope it is `nvvvv000`, or it ends or loops.
; With a tone alone it is `n.vvvv01`, and with the envelope `n.sssr1t`: shape 8 + s, restarted if r is set.
; There follow the periods that it has: of the noise, of the envelope and of the tone.
CELL_HAS_TONE       equ 0
CELL_HAS_ENVELOPE   equ 1
CELL_HAS_RETRIG     equ 2
CELL_ENDS           equ 2
CELL_LOOPS          equ 3
CELL_HAS_NOISE      equ 7

; A cell's share of R7, as channel A's bits. A set bit mutes.
CELL_MIXES_NOTHING  equ %1001
CELL_MIXES_NOISE    equ %0001

; Stops every effect. Changes B and HL.
    macro CLEAR_VOICES
    ld hl,sound_effect_voices
    ld b,SOUND_EFFECT_VOICES_BYTES
@clear:
    ld (hl),0
    inc hl
    djnz @clear
    endm

; Plays one frame of a channel's effect, if it has one. C = R7.
    macro MIX_VOICE voice,index
    ld hl,({voice}+VOICE_CELL)
    ld a,h
    or l
    jr z,@mixed
    ld a,({voice}+VOICE_ATTENUATION)
    call read_effect_cell
    jr c,@move_on
    ld (psg_volumes+{index}),a
    ld (psg_tone_periods+2*{index}),de
    ld a,b
    if {index} > 0
    add a,a
    endif
    if {index} > 1
    add a,a
    endif
    xor c
    and CELL_MIXES_NOTHING << {index}
    xor c
    ld c,a
    ld a,({voice}+VOICE_CALLS_LEFT)
    sub 1
    jr nc,@stay
@move_on:
    ld ({voice}+VOICE_CELL),hl
    ld a,({voice}+VOICE_SPEED)
@stay:
    ld ({voice}+VOICE_CALLS_LEFT),a
@mixed:
    endm

init_sound_effects:
    ld (sound_effect_bank),hl
    ret

play_sound_effect:
    dec a
    ld l,a
    ld h,0
    add hl,hl
    ld de,(sound_effect_bank)
    add hl,de
    ld e,(hl)
    inc hl
    ld d,(hl)
    ld a,c
    call find_voice
    ld a,(de)
    inc de
    ld (hl),e
    inc hl
    ld (hl),d
    inc hl
    ld (hl),a
    inc hl
    ld (hl),a
    inc hl
    ld (hl),b
    ret

stop_sound_effect_from_channel:
    call find_voice
    xor a
    ld (hl),a
    inc hl
    ld (hl),a
    ret

; HL = the voice of channel A.
find_voice:
    ld l,a
    add a,a
    add a,a
    add a,l
    add a,lo(sound_effect_voices)
    ld l,a
    adc a,hi(sound_effect_voices)
    sub l
    ld h,a
    ret

; The channels share the noise and the envelope, so the last that uses them wins.
mix_sound_effects:
    ld a,(psg_mixer)
    ld c,a
    MIX_VOICE sound_effect_voices,0
    MIX_VOICE sound_effect_voices+VOICE_BYTES,1
    MIX_VOICE sound_effect_voices+2*VOICE_BYTES,2
    ld a,c
    ld (psg_mixer),a
    ret

; In:  HL = a cell, A = the attenuation.
; Out: HL = the next cell, A = the volume, B = the mixer bits, DE = the tone period if it has a tone.
;      If the effect has ended, carry is set and HL = 0.
; Sets the noise and the envelope directly. Keeps C.
read_effect_cell:
    ld e,a
.cell:
    ld d,(hl)
    inc hl
    ld a,d
    and 7
    cp 1 << CELL_ENDS
    jr z,.ends_or_loops
    ld b,CELL_MIXES_NOTHING
    if SFX_USE_NOISE
    bit CELL_HAS_NOISE,d
    jr z,.kind
    ld a,(hl)
    inc hl
    ld (psg_noise_period),a
    ld b,CELL_MIXES_NOISE
.kind:
    endif
    ld a,d
    rrca : rrca
    if SFX_USE_ENVELOPE
    jr nc,.volume
    rrca
    and 7
    or 8
    ld (psg_shape),a
    ld a,(hl)
    inc hl
    ld (psg_envelope_period),a
    ld a,(hl)
    inc hl
    ld (psg_envelope_period+1),a
    ld a,16                         ; Any attenuation leaves a steady volume in place of the envelope.
    if SFX_USE_RETRIG
    bit CELL_HAS_RETRIG,d
    jr z,.restarted
    ld (psg_running_shape),a        ; It is no shape, so R13 is written.
.restarted:
    endif
    bit CELL_HAS_TONE,d
    jr nz,.tone
    jr .no_tone
.volume:
    endif
    bit CELL_HAS_TONE,d
    jr z,.volume_alone
    and 15
.tone:
    dec b
    sub e
    ld e,(hl)
    inc hl
    ld d,(hl)
    inc hl
    ret nc
    xor a
    ret

.volume_alone:
    rrca
    and 15
.no_tone:
    sub e
    ret nc
    xor a
    ret

.ends_or_loops:
    if SFX_USE_LOOPS
    bit CELL_LOOPS,d
    jr z,.ends
    ld a,(hl)
    inc hl
    ld h,(hl)
    ld l,a
    jr .cell
.ends:
    endif
    ld hl,0
    scf
    ret

sound_effect_bank:  ds 2
