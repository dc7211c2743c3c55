; AKL instrument steps. Bit 1 of a step's first byte means the envelope, and bit 0 picks the kind.

; Returns the volume in the low four bits of A, less the channel's attenuation.
    macro RETURN_ATTENUATED
    and 15
    sub (ix+CH_ATTENUATION)
    ret nc
    xor a
    ret
    endm

; In:  HL = the step, C = the note, DE = an offset to its period, IX = the channel.
; Out: HL = the next step, DE = the tone period, A = the volume, B = the mixer bits.
; Sets the noise and the envelope directly, so the last channel that uses them wins.
play_step:
    ld b,(hl)
    inc hl
    bit 1,b
    jr nz,play_envelope_step
    bit 0,b
    jr nz,play_tone_step
    bit 2,b
    jp z,play_toneless_step
    FOLLOW_POINTER (void)
    jr play_step

; `epvvvv01`. With e comes a byte: semitones, doubled, and bit 0 set if a noise period follows.
; With p comes a pitch word.
play_tone_step:
    push bc
    bit 7,b
    ld b,MIX_TONE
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
    pop af
    push af
    push bc
    and %01000000
    call add_pitch_and_note
    pop bc
    pop af
    rrca : rrca
    RETURN_ATTENUATED (void)

; `arrrep1k`: shape 8, or 10 with e. With a comes a byte of semitones, and with p a pitch word.
; With k the envelope's period follows; otherwise it is the tone's over 2^(7 - r).
play_envelope_step:
    ld a,b
    rrca : rrca
    and 2
    or 8
    ld (psg_shape),a
    bit 7,b
    jr z,.pitch
    ADD_SEMITONES (void)
.pitch:
    push bc
    bit 2,b
    call add_pitch_and_note
    pop af
    bit 0,a
    jr nz,.fixed
    rrca : rrca : rrca : rrca
    push hl
    call divide_by_ratio
    ld (psg_envelope_period),hl
    pop hl
    jr .mix
.fixed:
    ld c,(hl)
    inc hl
    ld b,(hl)
    inc hl
    ld (psg_envelope_period),bc
.mix:
    ld b,MIX_TONE
    ld a,VOLUME_FROM_ENVELOPE
    ret

; DE += the period of note C and, unless the zero flag is set, the word at HL. Changes BC.
add_pitch_and_note:
    jr z,.note
    ADD_WORD (void)
.note:
    ADD_NOTE_PERIOD (void)
    ret

; Turns on the noise whose period is at HL, in the mixer bits in B. HL moves past it.
read_noise:
    ld a,(hl)
    inc hl
    ld (psg_noise_period),a
    res MIX_NOISE_BIT,b
    ret

; Decodes a step that has no tone: `nvvvv...` in B, with a noise period at HL if n is set.
; Returns as play_step does.
play_toneless_step:
    ld c,b
    ld b,MIX_NOTHING
    bit 7,c
    call nz,read_noise
    ld a,c
    rrca : rrca : rrca
    RETURN_ATTENUATED (void)

; HL = DE / 2^(7 - r), rounded to nearest, where r is the low three bits of A. Changes B.
; Shifting left by r + 1 and dropping a byte comes to the same, and has no special case.
divide_by_ratio:
    and 7
    ld b,a
    inc b
    ld h,d
    ld l,e
    xor a
.double:
    add hl,hl
    rla
    djnz .double
    rl l
    ld l,h
    ld h,a
    ret nc
    inc hl
    ret
