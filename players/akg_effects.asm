; AKG track effects. Each routine reads its data at DE, moves DE past it, and finds its channel in IX
; and that channel's flags in C. The caller stores the flags.

; The low byte of a routine's address, or that of a bare RET if the configuration leaves it out.
    macro EFFECT_ENTRY routine,is_used
    if {is_used}
    db {routine} - effect_routines
    else
    db effect_left_out - effect_routines
    endif
    endm

; Copies one byte of effect data into the channel.
    macro READ_FIELD field
    ld a,(de)
    inc de
    ld (ix+{field}),a
    endm

; Starts a playhead on the entry of `table` that the effect data names. HEAD_START is its first step,
; which follows its speed.
    macro START_TABLE head,table,is_running,is_slow
    ld a,(de)
    inc de
    ld l,a
    ld h,0
    add hl,hl
    ld a,c
    ld bc,({table})
    add hl,bc
    or (1 << {is_running}) | (1 << {is_slow})
    ld c,a
    FOLLOW_POINTER (void)
    ld b,(hl)
    inc hl
    ld (ix+{head}+HEAD_START),l
    ld (ix+{head}+HEAD_START+1),h
    ld (ix+{head}+HEAD_STEP),l
    ld (ix+{head}+HEAD_STEP+1),h
    ld a,b
    djnz @slow
    res {is_slow},c
    ret
@slow:
    ld (ix+{head}+HEAD_SPEED),a
    ld (ix+{head}+HEAD_AGE),0
    ret
    endm

; A stopped table is not slow either, so that its channel's flags can come back to 0.
    macro STOP_TABLE is_running,is_slow
    res {is_running},c
    res {is_slow},c
    ret
    endm

; Makes a table slow, at the speed in the effect data. A fast one has kept no age, which is 0.
    macro FORCE_TABLE_SPEED head,is_slow
    READ_FIELD {head}+HEAD_SPEED
    bit {is_slow},c
    ret nz
    set {is_slow},c
    ld (ix+{head}+HEAD_AGE),0
    ret
    endm

; The table starts a page, in which every routine begins, so one byte is enough for an entry.
    align 256
effect_routines:
    EFFECT_ENTRY effect_reset_to_full_volume,USE_RESET
    EFFECT_ENTRY effect_reset,USE_RESET
    EFFECT_ENTRY effect_volume,USE_VOLUME
    EFFECT_ENTRY effect_arpeggio,USE_ARPEGGIO
    EFFECT_ENTRY effect_arpeggio_off,USE_ARPEGGIO
    EFFECT_ENTRY effect_pitch_table,USE_PITCH_TABLE
    EFFECT_ENTRY effect_pitch_table_off,USE_PITCH_TABLE
    EFFECT_ENTRY effect_fade,USE_FADE
    EFFECT_ENTRY effect_fade_off,USE_FADE
    EFFECT_ENTRY effect_slide_up,USE_SLIDE_UP
    EFFECT_ENTRY effect_slide_down,USE_SLIDE_DOWN
    EFFECT_ENTRY effect_slide_off,USE_SLIDE
    EFFECT_ENTRY effect_glide,USE_GLIDE
    EFFECT_ENTRY effect_glide_rate,USE_GLIDE
    EFFECT_ENTRY effect_legato,USE_LEGATO
    EFFECT_ENTRY effect_instrument_speed,USE_INSTRUMENT_SPEED
    EFFECT_ENTRY effect_arpeggio_speed,USE_ARPEGGIO_SPEED
    EFFECT_ENTRY effect_pitch_table_speed,USE_PITCH_TABLE_SPEED

; The fractions of the fade and of the slide survive every effect, as in the official player.
    if USE_RESET
effect_reset_to_full_volume:
    ld c,0
    ld (ix+CH_ATTENUATION),c
    ret

effect_reset:
    ld c,0                          ; Its data is that of a volume.
    endif
    if USE_RESET | USE_VOLUME
effect_volume:
    READ_FIELD CH_ATTENUATION
    endif
    if USE_FADE
effect_fade_off:
    res IS_FADING,c
    endif
effect_left_out:
    ret

    if USE_FADE
effect_fade:
    READ_FIELD CH_FADE_RATE
    READ_FIELD CH_FADE_RATE+1
    set IS_FADING,c
    ret
    endif

    if USE_LEGATO
effect_legato:
    READ_FIELD CH_NOTE
    res HAS_SLID,c
    endif
    if USE_LEGATO | USE_SLIDE
effect_slide_off:
    res IS_SLIDING,c
    ret
    endif

    if USE_INSTRUMENT_SPEED
effect_instrument_speed:
    READ_FIELD CH_INSTRUMENT+HEAD_SPEED
    ret
    endif

    if USE_ARPEGGIO_SPEED
effect_arpeggio_speed:
    FORCE_TABLE_SPEED CH_ARPEGGIO,ARPEGGIO_IS_SLOW
    endif

    if USE_PITCH_TABLE_SPEED
effect_pitch_table_speed:
    FORCE_TABLE_SPEED CH_PITCH_TABLE,PITCH_TABLE_IS_SLOW
    endif

    if USE_ARPEGGIO
effect_arpeggio_off:
    STOP_TABLE HAS_ARPEGGIO,ARPEGGIO_IS_SLOW
effect_arpeggio:
    START_TABLE CH_ARPEGGIO,arpeggio_table,HAS_ARPEGGIO,ARPEGGIO_IS_SLOW
    endif

    if USE_PITCH_TABLE
effect_pitch_table_off:
    STOP_TABLE HAS_PITCH_TABLE,PITCH_TABLE_IS_SLOW
effect_pitch_table:
    START_TABLE CH_PITCH_TABLE,pitch_table_table,HAS_PITCH_TABLE,PITCH_TABLE_IS_SLOW
    endif

; The code for glides lies beyond the page.
    if USE_GLIDE
effect_glide:
    jr aim_glide
effect_glide_rate:
    jr resume_slide
    endif

; A rate is 8.8 bits. A fall in pitch adds it to the period, and a rise subtracts it.
    if USE_SLIDE_DOWN | USE_GLIDE
effect_slide_down:
    if USE_GLIDE
    ld (ix+CH_SLIDE_KIND),0
    res IS_GLIDING,c
    endif
start_falling:
    READ_FIELD CH_SLIDE_RATE
    READ_FIELD CH_SLIDE_RATE+1
    xor a
    if USE_SLIDE_UP | USE_GLIDE
    jr start_slide
    endif
    endif

    if USE_SLIDE_UP | USE_GLIDE
effect_slide_up:
    if USE_GLIDE
    ld (ix+CH_SLIDE_KIND),1 << SLIDE_RISES
    res IS_GLIDING,c
    endif
start_rising:
    ex de,hl
    xor a
    ld b,a
    sub (hl)
    inc hl
    ld (ix+CH_SLIDE_RATE),a
    ld a,b
    sbc a,(hl)
    inc hl
    ld (ix+CH_SLIDE_RATE+1),a
    sbc a,a
    ex de,hl
    endif

    if USE_SLIDE
; A = the top byte of the rate.
start_slide:
    ld (ix+CH_SLIDE_RATE+2),a
    set IS_SLIDING,c
; Makes CH_SLIDE count, from 0 if it did not.
count_slide:
    bit HAS_SLID,c
    ret nz
    set HAS_SLID,c
    xor a
    ld (ix+CH_SLIDE),a
    ld (ix+CH_SLIDE+1),a
    ret
    endif

    if USE_GLIDE
; Slides towards a note, which is not transposed, from wherever the pitch is now.
aim_glide:
    call count_slide
    ld a,(de)
    inc de
    push de
    add a,a
    ld l,a
    ld h,hi(note_periods)
    ld a,(hl)
    ld (ix+CH_GLIDE_GOAL),a
    inc l
    ld a,(hl)
    ld (ix+CH_GLIDE_GOAL+1),a
    ld a,(ix+CH_NOTE)
    ld e,(ix+CH_SLIDE)
    ld d,(ix+CH_SLIDE+1)
    call compare_with_goal
    pop de
    ld a,1 << SLIDE_IS_GLIDE
    jr c,.kind
    set SLIDE_RISES,a
.kind:
    ld (ix+CH_SLIDE_KIND),a
resume_slide:
    ld a,(ix+CH_SLIDE_KIND)
    bit SLIDE_IS_GLIDE,a
    jr z,.direction
    set IS_GLIDING,c
.direction:
    bit SLIDE_RISES,a
    jr nz,start_rising
    jp start_falling

; HL = the period of note A, plus DE, less the glide's goal. Carry is set if that is negative.
compare_with_goal:
    add a,a
    ld l,a
    ld h,hi(note_periods)
    ld a,(hl)
    inc l
    ld h,(hl)
    ld l,a
    add hl,de
    ld a,l
    sub (ix+CH_GLIDE_GOAL)
    ld l,a
    ld a,h
    sbc a,(ix+CH_GLIDE_GOAL+1)
    ld h,a
    ret

; On each frame, stops a glide that has passed its goal, and takes the overshoot back from the slide
; in DE. C = the note.
end_glide_at_goal:
    ld a,c
    call compare_with_goal
    bit SLIDE_RISES,(ix+CH_SLIDE_KIND)
    jr nz,.carry_if_passed
    ccf
.carry_if_passed:
    ret nc
    ex de,hl
    or a
    sbc hl,de
    ex de,hl
    ld (ix+CH_SLIDE),e
    ld (ix+CH_SLIDE+1),d
    res IS_SLIDING,(ix+CH_FLAGS)
    ret
    endif

; Applies the block of effects that A names. That is an index into the table of blocks or, with bit 7
; set, the high byte of an offset from the table, whose low byte is next in the track, at DE.
apply_effects:
    add a,a
    jr c,.by_offset
    ld e,a
    ld d,0
    ld hl,(effect_block_table)
    add hl,de
    ld e,(hl)
    inc hl
    ld d,(hl)
.effect:
    ld a,(de)                       ; The number, doubled. Bit 0 says that another effect follows.
    inc de
    srl a
    jr c,.not_last
.run:
    ld l,a
    ld h,hi(effect_routines)
    ld l,(hl)
    jp (hl)
.not_last:
    call .run
    jr .effect
.by_offset:
    srl a
    ld h,a
    ld a,(de)
    ld l,a
    inc de
    ld (ix+CH_TRACK),e
    ld (ix+CH_TRACK+1),d
    ld de,(effect_block_table)
    add hl,de
    ex de,hl
    jr .effect
