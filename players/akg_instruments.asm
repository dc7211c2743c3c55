; AKG instrument steps. The low three bits of a step's first byte give its kind.

STEP_TONE_TO_ENVELOPE equ 2
STEP_END            equ 6
STEP_LOOP           equ 7

; Returns the volume in bits 6 to 3 of A, less the channel's attenuation.
    macro RETURN_VOLUME
    rrca : rrca : rrca
    and 15
    if USE_ATTENUATION
    sub (ix+CH_ATTENUATION)
    ret nc
    xor a
    endif
    ret
    endm

; Turns on the noise whose period is in the low five bits of A, unless that is 0. B = the mixer bits.
    macro SET_ANY_NOISE
    and 31
    jr z,@quiet
    ld (psg_noise_period),a
    res MIX_NOISE_BIT,b
@quiet:
    endm

; Turns on the noise whose period is at HL, if bit 7 of B is set. Out: B = the mixer bits. Keeps carry.
    macro READ_ANY_NOISE is_used,quiet_bits,noisy_bits
    if {is_used}
    bit 7,b
    ld b,{quiet_bits}
    jr z,@quiet
    ld a,(hl)
    inc hl
    ld (psg_noise_period),a
    ld b,{noisy_bits}
@quiet:
    else
    ld b,{quiet_bits}
    endif
    endm

; A step with the envelope starts with `.eeer...`: shape 8 + e, restarted if r is set. Out: B = that byte.
    macro READ_SHAPE
    ld b,(hl)
    inc hl
    ld a,b
    rrca : rrca : rrca : rrca
    if USE_RETRIG
    call c,restart_envelope
    endif
    and 7
    or 8
    ld (psg_shape),a
    endm

; Ends a step that has both the tone and the envelope, and has pushed its mixer bits.
    macro FINISH_ENVELOPE_STEP
    pop bc
    ld a,VOLUME_FROM_ENVELOPE
    ret
    endm

; Reads `sfap....` into A, and into DE the period that it describes. Changes BC.
    macro READ_LEADING_PERIOD
    if USE_ENVELOPE_FIXED | USE_ENVELOPE_OFFSETS
    ld a,(hl)
    add a,a
    jr c,@simple
    ld b,(hl)
    inc hl
    push bc
    call read_period
    pop af
    jr @read
@simple:
    endif
    ADD_NOTE_PERIOD (void)
    ld a,(hl)
    inc hl
@read:
    endm

; `.....111`, then the address of the step to go on from.
    if USE_INSTRUMENT_LOOPS
play_loop:
    inc hl
    FOLLOW_POINTER (void)
    endif

; In:  HL = the step, C = the note, DE = an offset to its period, IX = the channel.
; Out: HL = the next step, DE = the tone period, A = the volume, B = the mixer bits.
; Sets the noise and the envelope directly, so the last channel that uses them wins.
play_step:
    ld a,(hl)
    and %10000111                   ; Bit 7 tells a simple tone from a detailed one.
    dec a
    if USE_TONE
    jr z,play_detailed_tone
    endif
    if USE_INSTRUMENT_LOOPS
    cp STEP_LOOP-1                  ; A loop comes on top of a step, so it is sought early.
    jr z,play_loop
    endif
    add a,a
    if USE_TONE
    jp nz,play_other_step

; `1vvvv001`.
    ADD_NOTE_PERIOD (void)
    ld b,MIX_TONE
    ld a,(hl)
    inc hl
    RETURN_VOLUME (void)

; `0vvvv001` and `fapnnnnn`, announcing a fixed period, or else a byte of semitones and a pitch word.
play_detailed_tone:
    ld a,(hl)
    inc hl
    push af
    ld b,(hl)
    inc hl
    if USE_TONE_FIXED
    bit 7,b
    jr nz,play_fixed_tone
    endif
    if USE_TONE_SEMITONES
    bit 6,b
    jr z,.pitch
    ADD_SEMITONES (void)
.pitch:
    endif
    if USE_TONE_PITCH
    bit 5,b
    jr z,.noise
    ADD_WORD (void)
.noise:
    endif
    if USE_TONE_NOISE
    ld a,b
    and 31
    jr z,.quiet
    ld (psg_noise_period),a
    ADD_NOTE_PERIOD (void)
    ld b,MIX_TONE_AND_NOISE
    jr return_pushed_volume
.quiet:
    endif
    ADD_NOTE_PERIOD (void)
    ld b,MIX_TONE
return_pushed_volume:
    pop af
    RETURN_VOLUME (void)

    if USE_TONE_FIXED
play_fixed_tone:
    ld e,(hl)
    inc hl
    ld d,(hl)
    inc hl
    ld a,b
    ld b,MIX_TONE
    SET_ANY_NOISE (void)
    jr return_pushed_volume
    endif
    endif

; A = the kind less 1, doubled.
play_other_step:
    if USE_TONE_TO_ENVELOPE
    cp (STEP_TONE_TO_ENVELOPE-1)*2
    jr z,play_tone_to_envelope
    endif
    jp m,play_toneless_step
    cp (STEP_END-1)*2
    if USE_OTHER_ENVELOPES
    jp c,play_other_envelope_step
    endif
    if USE_INSTRUMENT_LOOPS
    jr z,.silence
    ld a,(hl)
    inc a                           ; A loop with every spare bit set is a sample, which is left silent.
    jp nz,play_loop
    endif
; An instrument that has ended stays on its end mark. So does the silent one, if it has no code to loop.
.silence:
    xor a
    ld b,MIX_NOTHING
    ret

; `nvvvv000`, then a noise period if n is set.
play_toneless_step:
    ld b,(hl)
    inc hl
    ld c,b
    READ_ANY_NOISE USE_TONELESS_NOISE,MIX_NOTHING,MIX_NOISE
    ld a,c
    RETURN_VOLUME (void)

; `neeer010`, a noise period if n is set, and `sfaphrrr`. The envelope's period is the tone's over
; 2^(7 - r), rounded to nearest, plus a word if h is set.
    if USE_TONE_TO_ENVELOPE
play_tone_to_envelope:
    READ_SHAPE (void)
    READ_ANY_NOISE USE_ENVELOPE_NOISE,MIX_TONE,MIX_TONE_AND_NOISE
    push bc
    READ_LEADING_PERIOD (void)
    ld c,a
    and 7
    ld b,a
    add a,a
    add a,b
    ld (.halvings-1),a              ; The jump skips r halvings, of 3 bytes each.
    ld b,d
    ld a,e
    jr .halvings
.halvings:
    repeat 7
    srl b
    rra
    rend
    if USE_ENVELOPE_DETUNE
    bit 3,c
    jr nz,.detune
    endif
    ld c,a
    jr nc,.store
    inc bc
.store:
    ld (psg_envelope_period),bc
    FINISH_ENVELOPE_STEP (void)
    if USE_ENVELOPE_DETUNE
.detune:
    adc a,(hl)
    inc hl
    ld c,a
    ld a,b
    adc a,(hl)
    inc hl
    ld b,a
    jr .store
    endif
    endif

; Kind 3 has the envelope alone. In kinds 4 and 5, bit 7 of the first byte announces a noise period.
    if USE_OTHER_ENVELOPES
play_other_envelope_step:
    READ_SHAPE (void)
    if USE_ENVELOPE_ONLY
    bit 2,b
    jr z,play_envelope_only
    endif
    endif
    if USE_ENVELOPE_TO_TONE | USE_TONE_AND_ENVELOPE
    ld a,b
    rra
    READ_ANY_NOISE USE_ENVELOPE_NOISE,MIX_TONE,MIX_TONE_AND_NOISE
    push bc
    if USE_TONE_AND_ENVELOPE
    jr c,play_tone_and_envelope
    endif
    endif

; `sfaphrrr`: the tone's period is the envelope's times 2^(7 - r), plus a word if h is set.
    if USE_ENVELOPE_TO_TONE
play_envelope_to_tone:
    READ_LEADING_PERIOD (void)
    ld (psg_envelope_period),de
    ld b,a
    and 7
    ld (.doublings-1),a             ; The jump skips r doublings.
    ex de,hl
    jr .doublings
.doublings:
    repeat 7
    add hl,hl
    rend
    ex de,hl
    if USE_TONE_DETUNE
    bit 3,b
    jr z,.tuned
    ADD_WORD (void)
.tuned:
    endif
    FINISH_ENVELOPE_STEP (void)
    endif

; `sfapsfap`: how to read the envelope's period, then the tone's.
    if USE_TONE_AND_ENVELOPE
play_tone_and_envelope:
    ld b,(hl)
    inc hl
    push bc
    push de
    ld a,b
    call read_period_unless_simple
    ld (psg_envelope_period),de
    pop de
    pop bc
    ld a,b
    add a,a : add a,a : add a,a : add a,a
    call read_period_unless_simple
    FINISH_ENVELOPE_STEP (void)
    endif

; `fapnnnnn` follows, unless bit 7 of the first byte is set.
    if USE_ENVELOPE_ONLY
play_envelope_only:
    xor a
    bit 7,b
    jr nz,.period
    ld a,(hl)
    inc hl
.period:
    push af
    call read_period
    ld (psg_envelope_period),de
    pop af
    ld b,MIX_NOTHING
    if USE_ENVELOPE_NOISE
    SET_ANY_NOISE (void)
    endif
    ld a,VOLUME_FROM_ENVELOPE
    ret
    endif

; A step restarts the envelope only on its first frame. Keeps A.
    if USE_ENVELOPE & USE_RETRIG
restart_envelope:
    push af
    ld a,(ix+CH_INSTRUMENT+HEAD_AGE)
    or a
    jr nz,.done
    ld (psg_running_shape),a
.done:
    pop af
    ret
    endif

; As read_period, with A = `sfap....`. If s is set there is nothing to read.
    if USE_TONE_AND_ENVELOPE
read_period_unless_simple:
    add a,a
    jr c,offset_note_period
    endif

; In:  A = `fap.....`, announcing at HL a fixed period, or else a byte of semitones and a pitch word.
;      C = the note, DE = an offset to its period.
; Out: DE = the period, HL = what follows. Changes BC.
    if USE_ENVELOPE_FIXED | USE_ENVELOPE_OFFSETS | USE_ENVELOPE_ONLY | USE_TONE_AND_ENVELOPE
read_period:
    add a,a
    if USE_ENVELOPE_FIXED
    jr c,read_fixed_period
    endif
    if USE_ENVELOPE_OFFSETS
    add a,a
    ld b,a
    jr nc,.pitch
    ADD_SEMITONES (void)
.pitch:
    bit 7,b
    jr z,offset_note_period
    ADD_WORD (void)
    endif
offset_note_period:
    ADD_NOTE_PERIOD (void)
    ret
    endif

    if USE_ENVELOPE_FIXED
read_fixed_period:
    ld e,(hl)
    inc hl
    ld d,(hl)
    inc hl
    ret
    endif
