; What the AKG and AKL players keep for a channel, and the steps that they share.
;
; Code that runs on every call is a macro, expanded once per channel, because an absolute address
; is faster than (IX+d). Rarer and longer code is shared, and finds its channel in IX.

    include "common.asm"

; A playhead moves through an instrument, an arpeggio or a pitch table.
HEAD_START          equ 0           ; Word: where a new note sends it back to.
HEAD_STEP           equ 2           ; Word: the step being played.
HEAD_AGE            equ 4           ; Frames for which that step has sounded.
HEAD_SPEED          equ 5           ; Sets the age at which it moves on.
HEAD_BYTES          equ 6

; Fields that are loaded together as a word are neighbours.
CH_NOTE             equ 0           ; Transposition included.
CH_FLAGS            equ 1           ; The effects that are running. Each player names the bits.
CH_SLIDE_FRACTION   equ 2
CH_SLIDE_RATE       equ 3           ; Signed, 16.8 bits, fraction first: period units per frame.
CH_SLIDE            equ 6           ; Word: added to the note's period.
CH_FADE_FRACTION    equ 8
CH_ATTENUATION      equ 9           ; 0 to 15: taken from the instrument's volume.
CH_LINES_TO_CELL    equ 10          ; 1 if the track has a cell for the next line.
CH_TRACK            equ 11          ; Word: that cell.
CH_TRANSPOSITION    equ 13
CH_BASE_NOTE        equ 14          ; The note that a cell calls 0.
CH_INSTRUMENT       equ 15
CH_ARPEGGIO         equ CH_INSTRUMENT + HEAD_BYTES
CH_PITCH_TABLE      equ CH_ARPEGGIO + HEAD_BYTES
CH_SHARED_BYTES     equ CH_PITCH_TABLE + HEAD_BYTES

; The low six bits of a track cell. Smaller values are notes.
CELL_NO_NOTE        equ 60
CELL_LONG_WAIT      equ 61
CELL_SHORT_WAIT     equ 62

; An instrument step's share of R7, as channel C's bits. A set bit mutes.
MIX_NOTHING         equ %100100
MIX_TONE            equ %100000
MIX_NOISE           equ %000100
MIX_TONE_AND_NOISE  equ %000000
MIX_NOISE_BIT       equ 5

; The player lays out its channels one after another.
CHANNELS            equ 3*PSG_COUNT
CHANNEL_STRIDE      equ channel_b - channel_a

; Stores A or HL in a field of every channel.
    macro STORE_IN_EACH field,register
    repeat CHANNELS,channel,0
    ld (channel_a+channel*CHANNEL_STRIDE+{field}),{register}
    rend
    endm

; DE += the word at HL, and HL moves past it.
    macro ADD_WORD
    ld a,(hl)
    inc hl
    add a,e
    ld e,a
    ld a,(hl)
    inc hl
    adc a,d
    ld d,a
    endm

; C += the byte at HL, and HL moves past it.
    macro ADD_SEMITONES
    ld a,(hl)
    inc hl
    add a,c
    ld c,a
    endm

; DE += the period of note C. Changes BC.
    macro ADD_NOTE_PERIOD
    sla c
    ld b,hi(note_periods)
    ld a,(bc)
    add a,e
    ld e,a
    inc c
    ld a,(bc)
    adc a,d
    ld d,a
    endm

; Adds one frame of the slide to DE, and stores it.
    macro STEP_SLIDE channel
    ld hl,({channel}+CH_SLIDE_FRACTION)
    ld a,l
    add a,h
    ld ({channel}+CH_SLIDE_FRACTION),a
    ld hl,({channel}+CH_SLIDE_RATE+1)
    adc hl,de
    ld ({channel}+CH_SLIDE),hl
    ex de,hl
    endm

; Gives each channel the track that HL lists next, starting from its first line.
    macro START_TRACKS
    repeat CHANNELS,channel,0
    ld de,channel_a+channel*CHANNEL_STRIDE+CH_TRACK
    ldi : ldi
    rend
    ld a,1
    STORE_IN_EACH CH_LINES_TO_CELL,a
    endm

; Reads each channel's transposition from HL.
    macro READ_TRANSPOSITIONS
    repeat CHANNELS,channel,0
    ld de,channel_a+channel*CHANNEL_STRIDE+CH_TRANSPOSITION
    ldi
    rend
    endm

; Zeroes the player's state, and has the next call start a position. Keeps A and HL.
clear_state:
    push hl
    ld hl,state
    ld de,state+1
    ld bc,state_end-state-1
    ld (hl),0
    ldir
    ld hl,#0101
    ld (frames_to_line),hl          ; And lines_to_position.
    ld hl,psg_running_shape
    ld (hl),b
    pop hl
    ret

; Gives every channel base note A, and the silent instrument that starts the instrument table.
prepare_channels:
    STORE_IN_EACH CH_BASE_NOTE,a
    ld hl,(instrument_table)
    FOLLOW_POINTER (void)
    STORE_IN_EACH CH_INSTRUMENT+HEAD_START,hl
    inc hl
    STORE_IN_EACH CH_INSTRUMENT+HEAD_STEP,hl
    ret

; HL = entry A of the table of words at HL. Changes BC.
table_entry:
    ld c,a
    ld b,0
    add hl,bc
    add hl,bc
    FOLLOW_POINTER (void)
    ret
