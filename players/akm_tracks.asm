; AKM positions and cells. Tracks are read through DE, which leaves HL for looking things up.

; The low four bits of a cell. Smaller values count into the subsong's list of notes.
EFFECTS_PREFIX      equ 12          ; The cell follows. In a subsong without effects it is a listed note.
NO_NOTE             equ 13
NEW_NOTE            equ 14          ; The note follows. 15 is the last note that did.
HAS_EFFECTS         equ 4           ; A bit of a cell with NO_NOTE.

; Counts a line for a channel, and reads its next cell if that is due.
    macro READ_CHANNEL index
    ld hl,channels+{index}*CH_BYTES+CH_LINES_TO_CELL
    dec (hl)
    jr nz,@waits
    ld ix,channels+{index}*CH_BYTES
    ld de,(channels+{index}*CH_BYTES+CH_TRACK)
    call read_cell
    ld (channels+{index}*CH_BYTES+CH_TRACK),de
@waits:
    endm

; Shifts a channel's two flags out of B, reads what they announce, and rewinds its track.
    macro START_TRACK index
    rr b
    if USES_TRANSPOSITIONS
    jr nc,@track
    ld a,(de)
    inc de
    ld (channels+{index}*CH_BYTES+CH_TRANSPOSITION),a
@track:
    endif
    ld hl,(channels+{index}*CH_BYTES+CH_TRACK_START)
    rr b
    call c,find_track
    ld (channels+{index}*CH_BYTES+CH_TRACK_START),hl
    ld (channels+{index}*CH_BYTES+CH_TRACK),hl
    endm

; A = the instrument or the wait that two bits of B choose. 1 and 2 are the subsong's commonest.
; 3 is the track's next byte, and 0 is the last such byte, which the field `other` keeps.
    macro CHOOSE low_bit,commonest,other
    bit {low_bit}+1,b
    jr nz,@two_or_three
    ld a,({commonest})
    bit {low_bit},b
    jr nz,@chosen
    ld a,(ix+{other})
    jr @chosen
@two_or_three:
    ld a,({commonest}+1)
    bit {low_bit},b
    jr z,@chosen
    ld a,(de)
    inc de
    ld (ix+{other}),a
@chosen:
    endm

; Reads a line, and first a position if that is due. HL = frames_to_line, which lines_to_position follows.
read_line:
    inc hl
    dec (hl)
    jp nz,read_cells

; Each bit of a position's first byte says that something follows. From bit 0: a speed, a height,
; and for each channel a transposition and a track. A speed of 0 ends the song.
start_position:
    ld hl,(next_position)
.read:
    ld b,(hl)
    inc hl
    rr b
    jr nc,.height
    if USES_SPEED_CHANGES
    ld a,(hl)
    inc hl
    or a
    jr nz,.speed
    else
    inc hl
    endif
    FOLLOW_POINTER (void)
    jr .read
    if USES_SPEED_CHANGES
.speed:
    ld (frames_per_line),a
    endif
.height:
    ld a,(last_line)
    rr b
    jr nc,.tracks
    ld a,(hl)
    inc hl
    ld (last_line),a
.tracks:
    inc a
    ld (lines_to_position),a
    ex de,hl
    START_TRACK 0
    START_TRACK 1
    START_TRACK 2
    ld (next_position),de

read_cells:
    ld a,(frames_per_line)
    ld (frames_to_line),a
    READ_CHANNEL 0
    READ_CHANNEL 1
    READ_CHANNEL 2
    ld a,(lines_to_position)
    dec a
    ret nz

; Readies the channels for new tracks. It runs after a position's last line, since the first line of
; the next is the dearer.
prepare_tracks:
    ld hl,(first_other_note)        ; And first_other_instrument.
    repeat 3,channel,0
    ld (channels+channel*CH_BYTES+CH_OTHER_NOTE),hl
    rend
    ld hl,(first_other_wait)
    ld h,1                          ; For CH_LINES_TO_CELL.
    repeat 3,channel,0
    ld (channels+channel*CH_BYTES+CH_OTHER_WAIT),hl
    rend
    ret

; HL = the track that is named at DE, which moves on. A byte with bit 7 is its number. Otherwise two
; bytes, the high one first, are its distance from what follows them.
find_track:
    ld a,(de)
    inc de
    ld hl,(track_table)
    or a
    jp m,table_entry
    ld h,a
    ld a,(de)
    inc de
    ld l,a
    add hl,de
    ret

; Reads the cell at DE for the channel at IX. It is `wwiinnnn`, for the wait, the instrument and the
; note. Any of them that is spelt out follows, the note first, and then come the effects.
read_cell:
    if USES_EFFECTS
    ld c,0                          ; It gains the bit HAS_EFFECTS.
    endif
.read:
    ld a,(de)
    inc de
    ld b,a
    and 15
    if USES_EFFECTS
    cp EFFECTS_PREFIX
    jr c,.listed_note
    jr nz,.unlisted
    ld hl,note_codes
    cp (hl)
    jr c,.listed_note
    ld c,1 << HAS_EFFECTS
    jr .read
.no_note:
    ld a,b
    or c
    ld c,a
    jr read_wait
.unlisted:
    cp NEW_NOTE
    jr c,.no_note
    else
    cp NO_NOTE
    jr c,.listed_note
    jr z,read_wait
    cp NEW_NOTE
    endif
    ld a,(ix+CH_OTHER_NOTE)
    jr nz,.note
    ld a,(de)
    inc de
    ld (ix+CH_OTHER_NOTE),a
    jr .note
.listed_note:
    ld hl,(note_table)
    ADD_A_TO_HL (void)
    ld a,(hl)
.note:
    if USES_TRANSPOSITIONS
    add a,(ix+CH_TRANSPOSITION)
    endif
    ld (ix+CH_NOTE),a

    CHOOSE 4,commonest_instruments,CH_OTHER_INSTRUMENT
    ld hl,(instrument_table)
    LOOK_UP_WORD (void)
    ld a,(hl)
    inc hl
    ld (ix+CH_SPEED),a
    ld (ix+CH_STEP),l
    ld (ix+CH_STEP+1),h
    xor a
    ld (ix+CH_AGE),a
    if USES_MODULATION
    cp (ix+CH_MODULATIONS)
    call nz,restart_modulations
    endif

; The rest of the cell whose first byte is in B.
read_wait:
    CHOOSE 6,commonest_waits,CH_OTHER_WAIT
    inc a
    ld (ix+CH_LINES_TO_CELL),a
    if USES_EFFECTS
    bit HAS_EFFECTS,c
    ret z
    include "akm_effects.asm"       ; The code runs on into apply_effects.
    else
    ret
    endif
