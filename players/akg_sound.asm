; One frame of an AKG channel: its running effects, then its instrument. This file makes no bytes.
;
; B holds the channel's flags. The note gathers in C, and the offset to its period in DE.

ARPEGGIO_LOOP       equ #80

; Moves an arpeggio or a pitch table to the step at HL, unless it is slow and its step is not over.
; Speed 0 acts as 1, for an instrument too, as it does in the official player.
    macro ADVANCE_TABLE channel,head,is_slow
    bit {is_slow},b
    jr z,@move_on
    ld a,({channel}+{head}+HEAD_AGE)
    inc a
    ld ({channel}+{head}+HEAD_AGE),a
    cp (ix+{head}+HEAD_SPEED)
    jr c,@stay
    xor a
    ld ({channel}+{head}+HEAD_AGE),a
@move_on:
    ld ({channel}+{head}+HEAD_STEP),hl
@stay:
    endm

    macro RUN_FADE channel
    bit IS_FADING,b
    jr z,@faded
    ld hl,({channel}+CH_FADE_FRACTION)
    ld de,({channel}+CH_FADE_RATE)
    add hl,de
    ld a,h
    cp 16
    jr c,@in_range
    rla
    ccf
    sbc a,a                         ; Below 0 becomes 0, and above 15 becomes 15.
    and 15
    ld h,a
@in_range:
    ld ({channel}+CH_FADE_FRACTION),hl
    ld de,0
@faded:
    endm

    macro RUN_SLIDE channel
    bit HAS_SLID,b
    jr z,@slid
    ld de,({channel}+CH_SLIDE)
    bit IS_SLIDING,b
    jr z,@slid
    STEP_SLIDE {channel}
    if USE_EFFECTS & USE_GLIDE
    bit IS_GLIDING,b
    call nz,end_glide_at_goal
    endif
@slid:
    endm

    macro RUN_PITCH_TABLE channel
    bit HAS_PITCH_TABLE,b
    jr z,@added
    ld hl,({channel}+CH_PITCH_TABLE+HEAD_STEP)
    ADD_WORD (void)
    FOLLOW_POINTER (void)
    ADVANCE_TABLE {channel},CH_PITCH_TABLE,PITCH_TABLE_IS_SLOW
@added:
    endm

    macro STEP_ARPEGGIO channel
    ld hl,({channel}+CH_ARPEGGIO+HEAD_STEP)
    ld a,(hl)
    inc hl
    cp ARPEGGIO_LOOP
    jr nz,@semitones
    FOLLOW_POINTER (void)
    ld a,(hl)
    inc hl
@semitones:
    add a,c
    ld c,a
    ADVANCE_TABLE {channel},CH_ARPEGGIO,ARPEGGIO_IS_SLOW
    endm

; Computes one frame of a channel, which is number `index` of its PSG.
    macro SOUND_CHANNEL channel,index
    if USE_ATTENUATION | USE_TABLES | USE_GLIDE | USE_RETRIG
    ld ix,{channel}
    endif
    ld bc,({channel}+CH_NOTE)       ; And CH_FLAGS.
    ld de,0

    if USE_FADE | USE_SLIDE | USE_PITCH_TABLE
    ld a,b                          ; The usual cases are no effect, and a fast arpeggio alone.
    cp 1 << HAS_ARPEGGIO
    jp c,@instrument
    if USE_ARPEGGIO
    jr z,@arpeggio
    endif
    endif
    if USE_FADE
    RUN_FADE {channel}
    endif
    if USE_SLIDE
    RUN_SLIDE {channel}
    endif
    if USE_PITCH_TABLE
    RUN_PITCH_TABLE {channel}
    endif
    if USE_ARPEGGIO
    bit HAS_ARPEGGIO,b
    jr z,@instrument
@arpeggio:
    STEP_ARPEGGIO {channel}
    endif

@instrument:
    ld hl,({channel}+CH_INSTRUMENT+HEAD_STEP)
    call play_step
    STORE_SOUND {index}
    ld bc,({channel}+CH_INSTRUMENT+HEAD_AGE)    ; And HEAD_SPEED.
    ld a,c
    inc a
    cp b
    jr c,@stay
    ld ({channel}+CH_INSTRUMENT+HEAD_STEP),hl
    xor a
@stay:
    ld ({channel}+CH_INSTRUMENT+HEAD_AGE),a
    endm
