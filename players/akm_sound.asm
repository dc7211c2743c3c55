; What an AKM channel sounds like on one frame. Its instruments are AKL's, but for the ratio.

; A channel's bits of R7 enter as channel C's, and move down. A set bit mutes.
MIX_TONE_BIT        equ %000100
MIX_NOISE_BIT       equ %100000
MIX_EARLIER         equ %011011

VOLUME_FROM_ENVELOPE equ 16
; The low three bits of a step that is followed by the address of the next.
STEP_JUMP           equ %100

; Out: DE = the tone period, A = the volume.
; Sets the noise and the envelope directly, so the last channel that uses them wins.
sound_channel:
    ld hl,psg_mixer
    ld a,(hl)
    rrca
    and MIX_EARLIER
    or MIX_NOISE_BIT | PSG_PORT_DIRECTIONS
    ld (hl),a

    push ix
    pop hl
    ld b,3                          ; The carry is clear.
.slide:
    ld a,(hl)
    inc hl
    adc a,(hl)
    ld (hl),a
    inc hl
    djnz .slide

    ld c,(hl)                       ; CH_NOTE.
    call next_table_value
    add a,c
    ld c,a
    call next_table_value
    dec ix
    dec ix
    ld e,a
    rla
    sbc a,a
    ld d,a
    ld l,(ix+CH_SLIDE)
    ld h,(ix+CH_SLIDE+2)
    add hl,de
    ex de,hl

    ld l,(ix+HEAD_LOW)
    ld h,(ix+HEAD_HIGH)
.step:
    ld b,(hl)
    inc hl
    ld a,b
    and 7
    cp STEP_JUMP
    jr nz,.sounds
    call follow_pointer
    jr .step
.sounds:
    call play_step
    ld b,a
    call age_step
    ld a,b
    ret c
    ld (ix+HEAD_LOW),l
    ld (ix+HEAD_HIGH),h
    ret

; Moves IX to the next playhead. A = the value of its table, or 0 if that is off. Changes B and HL.
; A byte is a signed value, doubled, or else has bit 0 set and is the step to loop to, doubled.
next_table_value:
    inc ix
    ld a,(ix+HEAD_NUMBER)
    or a
    ret z
    ld l,(ix+HEAD_LOW)
    ld h,(ix+HEAD_HIGH)
    ld a,(ix+HEAD_STEP)
    call byte_at
    ld b,a
    call age_step
    jr c,.value
    inc (ix+HEAD_STEP)
    inc hl
    ld a,(hl)
    rra
    jr nc,.value
    ld (ix+HEAD_STEP),a
.value:
    ld a,b
    sra a
    ret

; Counts a frame for the playhead at IX. The carry is set if its step has more to come.
age_step:
    ld a,(ix+HEAD_AGE)
    inc (ix+HEAD_AGE)
    cp (ix+HEAD_SPEED)
    ret c
    ld (ix+HEAD_AGE),0
    ret

; In:  B = the step's first byte, HL = what follows, C = the note, DE = an offset to its period.
; Out: HL = the next step, DE = the tone period, A = the volume.
play_step:
    bit 1,b
    jr nz,play_envelope_step
    bit 0,b
    jr nz,.tone
; `nvvvv000`. With n comes a noise period.
    ld a,MIX_TONE_BIT
    call flip_mixer
    bit 7,b
    call nz,read_noise
    ld a,b
    rrca
    jr .volume
; `epvvvv01`. With e comes a byte: semitones, doubled, and bit 0 set if a noise period follows.
; With p comes a pitch word.
.tone:
    bit 7,b
    jr z,.pitch
    ld a,(hl)
    inc hl
    sra a
    push af
    add a,c
    ld c,a
    pop af
    call c,read_noise
.pitch:
    bit 6,b
    call add_pitch_and_note
    ld a,b
.volume:
    rrca : rrca
    and 15
    sub (ix+CH_ATTENUATION)
    ret nc
    xor a
    ret

; `arrrep1k`: shape 8, or 10 with e. With a comes a byte of semitones, and with p a pitch word.
; With k the envelope's period follows; otherwise it is the tone's over 2^r.
play_envelope_step:
    ld a,b
    rrca : rrca
    and 2
    or 8
    ld (psg_shape),a
    bit 7,b
    jr z,.pitch
    ld a,(hl)
    inc hl
    add a,c
    ld c,a
.pitch:
    bit 2,b
    call add_pitch_and_note
    ld a,b
    rrca
    push hl
    jr c,.fixed
    rrca : rrca : rrca
    and 7
    ld h,d
    ld l,e
    call halve
    jr .store
.fixed:
    pop bc
    inc bc
    inc bc
    push bc
    call follow_pointer
.store:
    ld (psg_envelope_period),hl
    pop hl
    ld a,VOLUME_FROM_ENVELOPE
    ret

; Turns on the noise whose period is at HL, which moves past it.
read_noise:
    ld a,(hl)
    inc hl
    ld (psg_noise_period),a
    ld a,MIX_NOISE_BIT
flip_mixer:
    push hl
    ld hl,psg_mixer
    xor (hl)
    ld (hl),a
    pop hl
    ret

; DE += the period of note C and, unless the zero flag is set, the word at HL. Changes C.
add_pitch_and_note:
    jr z,.note
    push hl
    call follow_pointer
    add hl,de
    ex de,hl
    pop hl
    inc hl
    inc hl
.note:
    push hl
    ld a,c
    ld c,-1
.octave:
    inc c
    sub 12
    jr nc,.octave
    add a,12
    ld hl,lowest_octave
    call table_entry
    ld a,c
    call halve
    add hl,de
    ex de,hl
    pop hl
    ret

; HL /= 2^A, rounded to nearest.
halve:
    or a
    ret z
.again:
    srl h
    rr l
    dec a
    jr nz,.again
    ret nc
    inc hl
    ret

; Equal temperament from C-0, with A-4 at 440 Hz. Rounding twice leaves a few notes of the higher
; octaves 1 above their true period, as in the official player.
lowest_octave:
note_hz = 16.351597831287414
    repeat 12
    dw PSG_CLOCK_HZ / 16 / note_hz
note_hz = note_hz * 1.0594630943592953
    rend
