; AKG's positions, and its tracks of speeds, events and notes.

; A new note ends a slide, whose flags are the top three.
NOTE_KEEPS_FLAGS    equ (1 << HAS_SLID) - 1

; Reads one line of the speed track or the event track, storing any value in `target`.
    macro READ_CONTROL_LINE track,target
    ld hl,{track}
    dec (hl)
    jr nz,@done
    ld de,({track}+1)
    ld a,(de)
    inc de
    srl a
    jr c,@wait
    jr nz,@value
    ld a,(de)                       ; 0 announces a value that needs all eight bits.
    inc de
@value:
    ld ({target}),a
    xor a
@wait:
    inc a
    ld (hl),a
    ld ({track}+1),de
@done:
    endm

; Sends an arpeggio or a pitch table back to its first step, and to its own speed. C = the flags.
    macro REWIND_TABLE head,is_running,is_slow
    bit {is_running},c
    jr z,@rewound
    ld hl,({head}+HEAD_START)
    ld ({head}+HEAD_STEP),hl
    bit {is_slow},c
    jr z,@rewound
    dec hl
    ld h,(hl)
    ld l,0
    ld ({head}+HEAD_AGE),hl         ; And HEAD_SPEED.
@rewound:
    endm

; Reads one line of a channel's track. DE follows the track, B holds the cell's first byte, and C the
; channel's flags.
    macro READ_LINE channel
    ld a,({channel}+CH_LINES_TO_CELL)   ; It stays at 1 unless the cell is a wait.
    dec a
    jr nz,@waiting
    ld de,({channel}+CH_TRACK)
    ld a,(de)
    inc de
    ld b,a
    and 63
    cp CELL_NO_NOTE
    jr c,@near_note
    jr z,@no_note
    cp CELL_SHORT_WAIT
    jr z,@short_wait
    ld a,(de)
    inc de
    if USE_TRANSPOSITIONS
    ld hl,({channel}+CH_TRANSPOSITION)
    endif
    jr nc,@note
    jr @wait
@short_wait:
    ld a,b
    rlca : rlca
    and 3
    inc a
@wait:
    inc a
    ld ({channel}+CH_TRACK),de
@waiting:
    ld ({channel}+CH_LINES_TO_CELL),a
    jp @done
@no_note:
    if USE_RUNNING_EFFECTS
    ld a,({channel}+CH_FLAGS)
    ld c,a
    endif
    jr @effects
@same_instrument:
    ld hl,({channel}+CH_INSTRUMENT+HEAD_START)
    jr @attack

@near_note:
    ld hl,({channel}+CH_TRANSPOSITION)  ; And CH_BASE_NOTE.
    add a,h
@note:
    if USE_TRANSPOSITIONS
    add a,l
    endif
    ld ({channel}+CH_NOTE),a
    bit 7,b
    jr z,@same_instrument
    ld a,(de)
    inc de
    ld c,a
    ld a,b
    ld b,0
    ld hl,(instrument_table)
    add hl,bc
    add hl,bc
    ld b,a
    FOLLOW_POINTER (void)
    ld ({channel}+CH_INSTRUMENT+HEAD_START),hl
@attack:
    ld a,(hl)
    inc hl
    ld ({channel}+CH_INSTRUMENT+HEAD_STEP),hl
    ld h,a
    ld l,0
    ld ({channel}+CH_INSTRUMENT+HEAD_AGE),hl    ; And HEAD_SPEED.
    if USE_RUNNING_EFFECTS
    ld a,({channel}+CH_FLAGS)
    and NOTE_KEEPS_FLAGS
    ld c,a
    endif
    if USE_TABLES
    jr z,@effects
    endif
    if USE_ARPEGGIO
    REWIND_TABLE {channel}+CH_ARPEGGIO,HAS_ARPEGGIO,ARPEGGIO_IS_SLOW
    endif
    if USE_PITCH_TABLE
    REWIND_TABLE {channel}+CH_PITCH_TABLE,HAS_PITCH_TABLE,PITCH_TABLE_IS_SLOW
    endif

@effects:
    if USE_EFFECTS
    bit 6,b
    jr z,@cell_read
    ld a,(de)                       ; The block's name. The zero flag lasts until the call.
    inc de
    ld ix,{channel}
@cell_read:
    ld ({channel}+CH_TRACK),de
    call nz,apply_effects
    else
    ld ({channel}+CH_TRACK),de
    endif
    if USE_RUNNING_EFFECTS
    ld a,c
    ld ({channel}+CH_FLAGS),a
    endif
@done:
    endm

; Reads all that the next line needs but its cells. No sound depends on it until that line plays.
prepare_line:
    ld hl,lines_to_position
    dec (hl)
    jp nz,.control_tracks
    ld hl,(next_position)
    ld a,(hl)
    inc hl
    or (hl)
    dec hl
    jr nz,.tracks
    inc hl                          ; A null track ends the song, and the loop's address follows.
    inc hl
    FOLLOW_POINTER (void)
.tracks:
    START_TRACKS (void)
    if USE_SPEED_TRACK
    ld (speed_track),a
    endif
    if USE_EVENT_TRACK
    ld (event_track),a
    endif
    ld e,(hl)
    inc hl
    ld d,(hl)
    inc hl
    ld (next_position),hl
    ld a,(de)
    ld (lines_to_position),a
    if USE_TRANSPOSITIONS | USE_SPEED_TRACK | USE_EVENT_TRACK
    ex de,hl
    inc hl
    if USE_TRANSPOSITIONS
    READ_TRANSPOSITIONS (void)
    else
    ld de,CHANNELS
    add hl,de
    endif
    endif
    if USE_SPEED_TRACK | USE_EVENT_TRACK
    ld de,speed_track+1
    ldi : ldi
    endif
    if USE_EVENT_TRACK
    inc de
    ldi : ldi
    endif
.control_tracks:
    if USE_SPEED_TRACK
    READ_CONTROL_LINE speed_track,next_speed
    endif
    if USE_EVENT_TRACK
    xor a
    ld (next_event),a
    READ_CONTROL_LINE event_track,next_event
    endif
    ret
