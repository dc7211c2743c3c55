; What changes the pitch of an AKM note as it sounds: the arpeggio, the pitch table and the slide.
; A channel that has none of them on pays for one test. IX is the channel throughout.

; Bits of CH_MODULATIONS.
HAS_ARPEGGIO        equ 0
HAS_PITCH_TABLE     equ 1
IS_SLIDING          equ 2           ; While this is clear, the whole part of CH_SLIDE is 0.

; Runs one frame of the modulations in B. The arpeggio is added to the note in C, and the others make
; an offset to its period in DE, which must be 0. Changes HL.
    macro MODULATE
    if USES_ARPEGGIO
    bit HAS_ARPEGGIO,b
    jr z,@pitch_table
    call next_table_value
    add a,c
    ld c,a
@pitch_table:
    endif
    if USES_PITCH_TABLE
    bit HAS_PITCH_TABLE,b
    jr z,@slide
    inc ix
    call next_table_value
    dec ix
    ld e,a
    rla
    sbc a,a
    ld d,a
@slide:
    endif
    if USES_SLIDE
    bit IS_SLIDING,b
    jr z,@modulated
    ld a,(ix+CH_SLIDE)
    add a,(ix+CH_SLIDE_RATE)
    ld (ix+CH_SLIDE),a
    ld a,(ix+CH_SLIDE+1)
    adc a,(ix+CH_SLIDE_RATE+1)
    ld (ix+CH_SLIDE+1),a
    ld l,a
    ld a,(ix+CH_SLIDE+2)
    adc a,(ix+CH_SLIDE_RATE+2)
    ld (ix+CH_SLIDE+2),a
    ld h,a
    add hl,de
    ex de,hl
@modulated:
    endif
    endm

; For a new note: ends the slide and rewinds the tables. A must be 0. Changes A and L.
    if USES_MODULATION
restart_modulations:
    ld l,(ix+CH_MODULATIONS)
    if USES_SLIDE
    bit IS_SLIDING,l
    jr z,.tables
    res IS_SLIDING,(ix+CH_MODULATIONS)
    ld (ix+CH_SLIDE+1),a            ; The fraction carries over, as in the official player.
    ld (ix+CH_SLIDE+2),a
.tables:
    endif
    if USES_ARPEGGIO
    ld (ix+TABLE_STEP),a
    ld (ix+TABLE_AGE),a
    if USES_ARPEGGIO_SPEED | USES_PITCH_TABLE
    ld a,(ix+TABLE_OWN_SPEED)
    ld (ix+TABLE_SPEED),a
    endif
    endif
    if USES_PITCH_TABLE
    bit HAS_PITCH_TABLE,l
    ret z
    ; A is now the last arpeggio's own speed, and not 0. The official player, with every feature on,
    ; rewinds the pitch table to that step and age, and this one is to sound as it does.
    ld (ix+TABLE_STEP+TO_PITCH_TABLE),a
    ld (ix+TABLE_AGE+TO_PITCH_TABLE),a
    if USES_PITCH_TABLE_SPEED
    ld a,(ix+TABLE_OWN_SPEED+TO_PITCH_TABLE)
    ld (ix+TABLE_SPEED+TO_PITCH_TABLE),a
    endif
    endif
    ret
    endif

    if USES_TABLES
; Starts entry A of the list at HL as the arpeggio or, with IX one higher, as the pitch table.
start_table:
    call table_entry
    ld a,(hl)
    inc hl
    ld (ix+TABLE_SPEED),a
    ld (ix+TABLE_OWN_SPEED),a
    ld (ix+TABLE_LOW),l
    ld (ix+TABLE_HIGH),h
    xor a
    ld (ix+TABLE_STEP),a
    ld (ix+TABLE_AGE),a
    ret

; A = this frame's value of the arpeggio or, with IX one higher, of the pitch table. Changes HL.
; A byte is a signed value, doubled, or else has bit 0 set and is the step to loop to, doubled.
next_table_value:
    ld a,(ix+TABLE_STEP)
    add a,(ix+TABLE_LOW)
    ld l,a
    adc a,(ix+TABLE_HIGH)
    sub l
    ld h,a
    ld a,(ix+TABLE_AGE)
    cp (ix+TABLE_SPEED)
    inc a
    jr c,.aged
    inc (ix+TABLE_STEP)
    inc hl
    ld a,(hl)
    dec hl
    rra
    jr nc,.stepped
    ld (ix+TABLE_STEP),a
.stepped:
    xor a
.aged:
    ld (ix+TABLE_AGE),a
    ld a,(hl)
    sra a
    ret
    endif
