; AKL track effects. An effect's first byte is `nnnddddd`: its number, and data.
;
;   0  reset, with an attenuation    4  attenuation; a slide follows if bit 4 is set
;   1  arpeggio, or 0 for none       5  attenuation; an arpeggio byte follows
;   2  pitch table, or 0 for none    6  reset; an arpeggio byte follows
;   3  a slide follows if bit 0 is set, or else the slide stops

; Points a playhead at entry A of `table`, or turns it off if A is 0. Keeps HL.
    macro CHOOSE_TABLE head,table,flag
    res {flag},(ix+CH_FLAGS)
    or a
    ret z
    set {flag},(ix+CH_FLAGS)
    ex de,hl
    ld hl,({table})
    call table_entry
    ld (ix+{head}+HEAD_START),l
    ld (ix+{head}+HEAD_START+1),h
    ld (ix+{head}+HEAD_STEP),l
    ld (ix+{head}+HEAD_STEP+1),h
    ex de,hl
    ret
    endm

; Applies the effect at HL to the channel in IX, and moves HL past it.
apply_effect:
    ld b,(hl)
    inc hl
    ld a,b
    sub 1 << 5
    jr c,effect_reset
    cp 1 << 5
    jr c,choose_arpeggio
    sub 2 << 5
    jr c,effect_pitch_table
    cp 1 << 5
    jr c,effect_slide
    bit 6,b
    call nz,stop_effects
    call set_attenuation
    ld a,b
    and %01100000
    jr z,effect_attenuation_and_slide
    ld a,(hl)
    inc hl
choose_arpeggio:
    CHOOSE_TABLE CH_ARPEGGIO,arpeggio_table,HAS_ARPEGGIO

effect_pitch_table:
    and 31
    CHOOSE_TABLE CH_PITCH_TABLE,pitch_table_table,HAS_PITCH_TABLE

effect_reset:
    call stop_effects
set_attenuation:
    ld a,b
    and 15
    ld (ix+CH_ATTENUATION),a
    ret

; The pitch stays where a slide has taken it, until the next note.
stop_effects:
    ld (ix+CH_FLAGS),0
    ret

effect_slide:
    res IS_SLIDING,(ix+CH_FLAGS)
    rra
    ret nc
    jr start_slide

effect_attenuation_and_slide:
    bit 4,b
    ret z

; The rate is a word: 7.8 bits of size, and bit 15 set for a rise.
start_slide:
    set IS_SLIDING,(ix+CH_FLAGS)
    ld c,(hl)
    inc hl
    ld b,(hl)
    inc hl
    bit 7,b
    jp z,set_falling_rate
    res 7,b
    jp set_rising_rate

; Sets the slide's rate to BC, in 8.8 bits, as a fall in pitch: the period grows.
set_falling_rate:
    xor a
    jr set_rate

; The same as a rise.
set_rising_rate:
    xor a
    sub c
    ld c,a
    ld a,0
    sbc a,b
    ld b,a
    sbc a,a
set_rate:
    ld (ix+CH_SLIDE_RATE),c
    ld (ix+CH_SLIDE_RATE+1),b
    ld (ix+CH_SLIDE_RATE+2),a
    ret
