; A player for Arkos Tracker's lightweight format (AKL), versions 0 and 1.
;
;   +0  init    HL = the song, A = the subsong, from 0.
;   +3  play    Call it at the song's replay rate.
;   +6  stop    Silences the PSG.
;
; It changes AF, BC, DE, HL and IX, and uses the stack only as a stack, so interrupts may stay on
; unless their handler uses the PSG. It must be in RAM. ports.asm says how to choose the machine.
; Define WITH_SOUND_EFFECTS for the routines of sound_effects.asm.

    jp init
    jp play
    jp psg_silence

    include "ports.asm"
    include "channel.asm"

TAG_BYTES           equ 4
BASE_NOTE           equ 24
; Version 0 has no initial speed; this stands until the first position sets one.
DEFAULT_SPEED       equ 6

; Bits of CH_FLAGS.
IS_SLIDING          equ 0
HAS_ARPEGGIO        equ 1
HAS_PITCH_TABLE     equ 2

; Bits of the byte that starts a position. A zero byte ends the song.
POSITION_HAS_SPEED          equ 1
POSITION_HAS_HEIGHT         equ 2
POSITION_HAS_TRANSPOSITIONS equ 3

; A = the next value of an arpeggio or a pitch table. Changes HL.
; A byte is a signed value, doubled, or else has bit 0 set and is the step to loop to, doubled.
    macro NEXT_TABLE_VALUE head
    ld hl,({head}+HEAD_STEP)
@read:
    ld a,(hl)
    sra a
    jr nc,@value
    and 127
    ld hl,({head}+HEAD_START)
    add a,l
    ld l,a
    jr nc,@read
    inc h
    jr @read
@value:
    inc hl
    ld ({head}+HEAD_STEP),hl
    endm

; Reads the start of a channel's next cell, given HL = its CH_LINES_TO_CELL, which has run down to 0.
; It stores a note and falls through, stores a wait and jumps to `waited`, or jumps to `no_note`.
; Out: B = the cell's first byte, HL = what follows.
; The two labels must be global, since RASM hides a macro's @ labels from the macros that it calls.
    macro DECODE_CELL channel,no_note,waited
    inc (hl)
    ld hl,({channel}+CH_TRACK)
    ld de,({channel}+CH_TRANSPOSITION)  ; And CH_BASE_NOTE.
    ld b,(hl)
    inc hl
    ld a,b
    and 63
    cp CELL_NO_NOTE
    jr c,@near_note
    jr z,{no_note}
    cp CELL_SHORT_WAIT
    jr z,@short_wait
    ld a,(hl)
    inc hl
    jr nc,@note
    jr @wait
@short_wait:
    ld a,b
    rlca : rlca
    and 3
@wait:
    inc a
    ld ({channel}+CH_LINES_TO_CELL),a
    jr {waited}

@near_note:
    add a,d
@note:
    add a,e
    ld ({channel}+CH_NOTE),a
    endm

; Reads one line of a channel's track.
    macro READ_LINE channel
    ld hl,{channel}+CH_LINES_TO_CELL
    dec (hl)
    jr nz,@done
    DECODE_CELL {channel},{channel}_effects,{channel}_cell_read
    bit 7,b
    jr z,@attack
    ld e,(hl)                       ; The instrument's number, doubled.
    inc hl
    push hl
    ld d,0
    ld hl,(instrument_table)
    add hl,de
    FOLLOW_POINTER (void)
    ld ({channel}+CH_INSTRUMENT+HEAD_START),hl
    pop hl
@attack:
    ex de,hl
    ld hl,({channel}+CH_INSTRUMENT+HEAD_START)
    ld a,(hl)
    inc hl
    ld ({channel}+CH_INSTRUMENT+HEAD_STEP),hl
    ld h,a
    ld l,0
    ld ({channel}+CH_INSTRUMENT+HEAD_AGE),hl    ; And HEAD_SPEED.
    ld h,l
    ld ({channel}+CH_SLIDE),hl
    ld hl,{channel}+CH_FLAGS
    res IS_SLIDING,(hl)
    ld hl,({channel}+CH_ARPEGGIO+HEAD_START)
    ld ({channel}+CH_ARPEGGIO+HEAD_STEP),hl
    ld hl,({channel}+CH_PITCH_TABLE+HEAD_START)
    ld ({channel}+CH_PITCH_TABLE+HEAD_STEP),hl
    ex de,hl
    bit 6,b
    jr z,{channel}_cell_read
{channel}_effects:
    ld ix,{channel}
    call apply_effect
{channel}_cell_read:
    ld ({channel}+CH_TRACK),hl
@done:
    endm

; Computes one frame of a channel. The note gathers in C and the period offset in DE.
    macro SOUND_CHANNEL channel,index
    ld ix,{channel}
    ld bc,({channel}+CH_NOTE)       ; And CH_FLAGS.
    ld de,({channel}+CH_SLIDE)
    bit IS_SLIDING,b
    jr z,@slid
    STEP_SLIDE {channel}
@slid:

    bit HAS_ARPEGGIO,b
    jr z,@arpeggio_added
    NEXT_TABLE_VALUE {channel}+CH_ARPEGGIO
    add a,c
    ld c,a
@arpeggio_added:

    bit HAS_PITCH_TABLE,b
    jr z,@pitch_table_added
    NEXT_TABLE_VALUE {channel}+CH_PITCH_TABLE
    ld l,a
    rla
    sbc a,a
    ld h,a
    add hl,de
    ex de,hl
@pitch_table_added:

    ld hl,({channel}+CH_INSTRUMENT+HEAD_STEP)
    call play_step
    STORE_SOUND {index}
    ld bc,({channel}+CH_INSTRUMENT+HEAD_AGE)    ; And HEAD_SPEED: a step lasts that plus 1 frames.
    ld a,c
    cp b
    inc a
    jr c,@stay
    ld ({channel}+CH_INSTRUMENT+HEAD_STEP),hl
    xor a
@stay:
    ld ({channel}+CH_INSTRUMENT+HEAD_AGE),a
    endm

init:
    call clear_state
    ld bc,TAG_BYTES
    add hl,bc
    ld de,format_version
    ld c,7
    ldir
    call table_entry
    ld a,(format_version)
    or a
    ld a,DEFAULT_SPEED
    jr z,.speed
    ld a,(hl)
    inc hl
.speed:
    ld (frames_per_line),a
    ld (next_position),hl
    ld a,BASE_NOTE
    jp prepare_channels

start_position:
    ld hl,(next_position)
.read:
    ld a,(hl)
    inc hl
    bit 0,a
    jr nz,.speed
    FOLLOW_POINTER (void)
    jr .read
.speed:
    bit POSITION_HAS_SPEED,a
    jr z,.height
    ld de,frames_per_line
    ldi
.height:
    bit POSITION_HAS_HEIGHT,a
    jr z,.transpositions
    ld de,last_line
    ldi
.transpositions:
    bit POSITION_HAS_TRANSPOSITIONS,a
    jr z,.tracks
    READ_TRANSPOSITIONS (void)
.tracks:
    START_TRACKS (void)
    ld (next_position),hl
    ld a,(last_line)
    inc a
    ld (lines_to_position),a
    ret

play:
    ld hl,frames_to_line
    dec (hl)
    jp nz,sound_channels
    inc hl
    dec (hl)
    call z,start_position
    ld a,(frames_per_line)
    ld (frames_to_line),a
    READ_LINE channel_a
    READ_LINE channel_b
    READ_LINE channel_c
sound_channels:
    SOUND_CHANNEL channel_a,0
    SOUND_CHANNEL channel_b,1
    SOUND_CHANNEL channel_c,2
    ifdef WITH_SOUND_EFFECTS
    call mix_sound_effects
    endif
    jp psg_flush

    include "akl_instruments.asm"
    include "akl_effects.asm"
    ifdef WITH_SOUND_EFFECTS
    include "sound_effects.asm"
    endif
    include "psg.asm"
    include "note_periods.asm"

state:
frames_to_line:     ds 1
lines_to_position:  ds 1
frames_per_line:    ds 1
last_line:          ds 1
next_position:      ds 2
; In the order of the song's header.
format_version:     ds 1
instrument_table:   ds 2
arpeggio_table:     ds 2
pitch_table_table:  ds 2
channel_a:          ds CH_SHARED_BYTES
channel_b:          ds CH_SHARED_BYTES
channel_c:          ds CH_SHARED_BYTES
    ifdef WITH_SOUND_EFFECTS
sound_effect_voices: ds SOUND_EFFECT_VOICES_BYTES
    endif
state_end:
