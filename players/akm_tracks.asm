; AKM positions, cells and effects.

NO_NOTE             equ 13
LONG_VALUE          equ 15

; HL = frames_to_line.
read_line:
    inc hl
    dec (hl)
    call z,start_position
    ld a,(frames_per_line)
    ld (frames_to_line),a
.channel:
    dec (ix+CH_LINES_TO_CELL)
    call z,read_cell
    call next_channel
    jr nz,.channel
    ret

; Each bit of a position's first byte says that something follows. From bit 0: a speed, a height,
; and for each channel a transposition and a track. A speed of 0 ends the song.
start_position:
    ld hl,(next_position)
.read:
    ld b,(hl)
    inc hl
    rr b
    jr nc,.height
    ld a,(hl)
    inc hl
    or a
    jr nz,.speed
    call follow_pointer
    jr .read
.speed:
    ld (frames_per_line),a
.height:
    ld a,(last_line)
    call read_if_flagged
    ld (last_line),a
    inc a
    ld (lines_to_position),a
.channel:
    ld a,(ix+CH_TRANSPOSITION)
    call read_if_flagged
    ld (ix+CH_TRANSPOSITION),a
    ld e,(ix+CH_TRACK_START)
    ld d,(ix+CH_TRACK_START+1)
    call read_if_flagged
    call c,find_track
    ld (ix+CH_TRACK_START),e
    ld (ix+CH_TRACK_START+1),d
    ld (ix+CH_TRACK),e
    ld (ix+CH_TRACK+1),d
    ld (ix+CH_LINES_TO_CELL),1
    ld de,(first_other_note)
    ld (ix+CH_OTHER_NOTE),e
    ld (ix+CH_OTHER_INSTRUMENT),d
    ld a,(first_other_wait)
    ld (ix+CH_OTHER_WAIT),a
    call next_channel
    jr nz,.channel
    ld (next_position),hl
    ret

; Shifts a flag from B into the carry. If it is set, A = (HL), and HL moves on.
read_if_flagged:
    rr b
    ret nc
    ld a,(hl)
    inc hl
    ret

; DE = the track that A names: with bit 7, by its number. Otherwise A and the byte at HL are its
; distance from what follows them.
find_track:
    or a
    jp m,.listed
    ld d,a
    ld e,(hl)
    inc hl
    ex de,hl
    add hl,de
    ex de,hl
    ret
.listed:
    ex de,hl
    ld hl,(track_table)
    call table_entry
    ex de,hl
    ret

; A cell is `wwiinnnn`. Notes from 12 up mean: the cell follows, and has effects; no note, and
; effects if bit 4 is set; the note follows; the last note that did so.
read_cell:
    ld l,(ix+CH_TRACK)
    ld h,(ix+CH_TRACK+1)
    ld de,(note_codes)
    xor a
.read:
    ld c,a                          ; Bit 4 says that there are effects.
    ld b,(hl)
    inc hl
    ld a,b
    and 15
    cp e
    jr c,.listed_note
    sub NO_NOTE
    jr c,.read
    jr z,.no_note
    dec a
    call z,read_other
    ld a,(ix+CH_OTHER_NOTE)
    jr .note
.no_note:
    ld a,b
    or c
    ld c,a
    jr .wait
.listed_note:
    push hl
    ld hl,(note_table)
    call byte_at
    pop hl
.note:
    add a,(ix+CH_TRANSPOSITION)
    ld (ix+CH_NOTE),a
    ld a,b
    rrca : rrca : rrca : rrca
    ld de,commonest_instruments
    call choose
    push hl
    call start_note
    pop hl
.wait:
    ld a,b
    rlca : rlca
    ld de,commonest_waits
    inc ix
    call choose
    dec ix
    inc a
    ld (ix+CH_LINES_TO_CELL),a
    bit 4,c
    call nz,apply_effects
    ld (ix+CH_TRACK),l
    ld (ix+CH_TRACK+1),h
    ret

; A = the instrument that the low two bits of A choose or, with IX one higher, the wait.
; 1 and 2 are the pair at DE. 3 is the byte at HL, and 0 is the last such byte.
choose:
    and 3
    jr z,.other
    dec a
    jr z,.common
    inc de
    dec a
    jr z,.common
    inc ix
    call read_other
    dec ix
.other:
    ld a,(ix+CH_OTHER_INSTRUMENT)
    ret
.common:
    ld a,(de)
    ret

; Stores the byte at HL, which moves on, as CH_OTHER_NOTE or, with IX higher, as a field after it.
read_other:
    ld a,(hl)
    inc hl
    ld (ix+CH_OTHER_NOTE),a
    ret

; Starts instrument A, ends the slide and rewinds the tables. Changes DE and HL.
start_note:
    ld hl,(instrument_table)
    call start_playhead
    call stop_slide
    ld (ix+CH_SLIDE),a
    ld (ix+CH_SLIDE+2),a
    inc ix
    call rewind_playhead
    inc ix
    ; A is now the arpeggio's own speed, and not 0. The official player, with every feature on,
    ; rewinds the pitch table to that step and age, and this one is to sound as it does.
    call rewind_playhead
    dec ix
    dec ix
    ret

; Puts the playhead at IX at the start of entry A of the table at HL.
start_playhead:
    call table_entry
    ld a,(hl)
    inc hl
    ld (ix+HEAD_OWN_SPEED),a
    ld (ix+HEAD_LOW),l
    ld (ix+HEAD_HIGH),h
    xor a

; Sets its step and its age to A, and returns its own speed.
rewind_playhead:
    ld (ix+HEAD_STEP),a
    ld (ix+HEAD_AGE),a
    ld a,(ix+HEAD_OWN_SPEED)
    ld (ix+HEAD_SPEED),a
    ret

; Each is `vvvvnnnm`: a value, the effect's number, and whether more follow.
apply_effects:
    ld a,(hl)
    inc hl
    rrca
    push af
    and 7
    ld b,a
    pop af
    push af
    rrca : rrca : rrca
    and 15
    push ix
    call apply_effect
    pop ix
    pop af
    jr c,apply_effects
    ret

; B = the number, and A = the value. It may change IX.
apply_effect:
    inc b
    djnz .volume
; 0 stops the tables and the slide, and sets the attenuation.
    ld (ix+CH_ATTENUATION),a
    ld (ix+HEAD_NUMBER+ARPEGGIO),b
    ld (ix+HEAD_NUMBER+PITCH_TABLE),b
    jr stop_slide
.volume:
    djnz .slide
; 1 sets the attenuation.
    ld (ix+CH_ATTENUATION),a
    ret
.slide:
    djnz playhead_effect
; 2 stops the slide, unless the value is odd: then its rate follows, as a sign and 7.8 bits.
    rra
    jr nc,stop_slide
    ld e,(hl)
    inc hl
    ld d,(hl)
    inc hl
    xor a
    bit 7,d
    jr z,set_slide_rate
    sub e
    ld e,a
    ld a,#80                        ; That takes the sign away.
    sbc a,d
    ld d,a
    sbc a,a
    jr set_slide_rate

; Returns 0.
stop_slide:
    xor a
    ld d,a
    ld e,a
set_slide_rate:
    ld (ix+CH_SLIDE_RATE),e
    ld (ix+CH_SLIDE_RATE+2),d
    ld (ix+CH_SLIDE_RATE+4),a
    ret

; 3 and 4 choose an arpeggio and a pitch table, and 5 to 7 set each playhead's speed.
; B = the effect's number, less 2.
playhead_effect:
    cp LONG_VALUE
    jr c,.short
    ld a,(hl)
    inc hl
.short:
    ld e,b
    ld d,0
    add ix,de
    ld c,a
    ld a,PITCH_TABLE
    cp b
    jr nc,.table
    ld (ix+HEAD_SPEED-3),c
    ret
.table:
    ld (ix+HEAD_NUMBER),c
    inc c
    dec c
    ret z
    push hl
    ld hl,instrument_table
    ld a,b
    call table_entry
    ld a,c
    call start_playhead
    pop hl
    ret
