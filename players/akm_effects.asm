; The effects of an AKM cell. Each is `vvvvnnnm`: a value, the effect's number, and whether more follow.
;
;   0  reset        2  slide        4  pitch table              6  the arpeggio's speed
;   1  volume       3  arpeggio     5  the instrument's speed   7  the pitch table's speed
;
; The number is tested a bit at a time, so that a configuration drops the tests with the effects.
; Each USES_ variable is 0 or 1, so a product asks for both features.

USES_PITCH_TABLE_OR_SPEED = USES_PITCH_TABLE | USES_INSTRUMENT_SPEED | USES_TABLE_SPEEDS

; From effect 3 on, this value says that the real one follows.
LONG_VALUE          equ 15

; A = the effect's real value.
    macro READ_LONG_VALUE
    cp LONG_VALUE
    jr c,@short
    ld a,(de)
    inc de
@short:
    endm

; Ends the effect in C: returns, or goes on to the next.
    macro RETURN_UNLESS_MORE
    rr c
    ret nc
    jr apply_effects
    endm

; Applies the effects at DE to the channel at IX. DE moves past them.
apply_effects:
    ld a,(de)
    inc de
    ld c,a
    rrca : rrca : rrca : rrca
    and 15
    if USES_PITCH_TABLE_OR_SPEED
    bit 3,c
    jr nz,pitch_table_or_speed_effect
    endif
    if USES_SLIDE | USES_ARPEGGIO
    bit 2,c
    jr nz,slide_or_arpeggio_effect
    endif

; The volume effect sets the attenuation. A reset also stops the tables and the slide.
    if USES_VOLUME
    ld (ix+CH_ATTENUATION),a
    endif
    if USES_RESET * USES_MODULATION
    bit 1,c
    jr nz,end_effect
    if USES_TABLES
    ld a,(ix+CH_MODULATIONS)
    and 1 << IS_SLIDING
    ld (ix+CH_MODULATIONS),a
    endif
    elseif USES_VOLUME * USES_SLIDE
    RETURN_UNLESS_MORE (void)
    endif

; A slide that has stopped keeps its sum until the next note.
    if USES_SLIDE
stop_slide:
    xor a
    ld h,a
    ld l,a
set_slide_rate:
    ld (ix+CH_SLIDE_RATE),l
    ld (ix+CH_SLIDE_RATE+1),h
    ld (ix+CH_SLIDE_RATE+2),a
    endif
end_effect:
    RETURN_UNLESS_MORE (void)

slide_or_arpeggio_effect:
    if USES_SLIDE * USES_ARPEGGIO
    bit 1,c
    jr nz,arpeggio_effect
    endif

; The slide stops, unless the value is odd: then its rate follows, as a sign and 7.8 bits.
    if USES_SLIDE
    rra
    jr nc,stop_slide
    set IS_SLIDING,(ix+CH_MODULATIONS)
    ld a,(de)
    inc de
    ld l,a
    ld a,(de)
    inc de
    ld h,a
    xor a
    bit 7,h
    jr z,set_slide_rate
    sub l
    ld l,a
    ld a,#80                        ; That takes the sign away.
    sbc a,h
    ld h,a
    sbc a,a
    jr set_slide_rate
    endif

; The value is the arpeggio's number, or 0 for none.
    if USES_ARPEGGIO
arpeggio_effect:
    READ_LONG_VALUE (void)
    or a
    jr z,.off
    set HAS_ARPEGGIO,(ix+CH_MODULATIONS)
    ld hl,(arpeggio_table)
    call start_table
    jr end_effect
.off:
    res HAS_ARPEGGIO,(ix+CH_MODULATIONS)
    jr end_effect
    endif

    if USES_PITCH_TABLE_OR_SPEED
pitch_table_or_speed_effect:
    READ_LONG_VALUE (void)
    if USES_TABLE_SPEEDS
    bit 2,c
    jr nz,table_speed_effect
    endif
    if USES_INSTRUMENT_SPEED
    if USES_PITCH_TABLE
    bit 1,c
    jr z,pitch_table_effect
    endif
    ld (ix+CH_SPEED),a
    jr end_effect
    endif
    endif

; The value is the pitch table's number, or 0 for none.
    if USES_PITCH_TABLE
pitch_table_effect:
    or a
    jr z,.off
    set HAS_PITCH_TABLE,(ix+CH_MODULATIONS)
    ld hl,(pitch_table_table)
    inc ix
    call start_table
    dec ix
    jp end_effect
.off:
    res HAS_PITCH_TABLE,(ix+CH_MODULATIONS)
    jp end_effect
    endif

; A forced speed lasts until the next note.
    if USES_TABLE_SPEEDS
table_speed_effect:
    if USES_ARPEGGIO_SPEED
    if USES_PITCH_TABLE_SPEED
    bit 1,c
    jr nz,.pitch_table
    endif
    ld (ix+TABLE_SPEED),a
    jp end_effect
    endif
    if USES_PITCH_TABLE_SPEED
.pitch_table:
    ld (ix+TABLE_SPEED+TO_PITCH_TABLE),a
    jp end_effect
    endif
    endif
