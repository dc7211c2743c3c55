; A player for Arkos Tracker's minimalist format (AKM).
;
;   +0  init    HL = the song, A = the subsong, from 0.
;   +3  play    Call it at the song's replay rate.
;   +6  stop    Silences the PSG.
;
; It changes AF, BC, DE, HL and IX, and uses the stack only as a stack, so interrupts may stay on
; unless their handler uses the PSG. It must be in RAM. ports.asm says how to choose the machine.
; Define WITH_SOUND_EFFECTS for the routines of sound_effects.asm. A player configuration, if one
; comes first, leaves out the code that the song does not need.
;
; The channels share the code that decodes, which finds its channel in IX. Around each call of that,
; a macro loads and stores the channel's words by their addresses, at half the cost of (IX+d).

    jp init
    jp play
    jp stop_sound

    include "ports.asm"
    include "common.asm"
    include "akm_features.asm"

; Fields that are loaded or stored together as a word are neighbours.
CH_TRACK_START      equ 0           ; Word.
CH_TRACK            equ 2           ; Word: the next cell.
CH_OTHER_NOTE       equ 4           ; The last note that the track spelt out.
CH_OTHER_INSTRUMENT equ 5           ; The last such instrument.
CH_OTHER_WAIT       equ 6           ; The last such wait.
CH_LINES_TO_CELL    equ 7           ; 1 if the next cell is for the next line.
CH_TRANSPOSITION    equ 8
CH_ATTENUATION      equ 9           ; 0 to 15: taken from the instrument's volume.
CH_NOTE             equ 10          ; Transposition included.
CH_MODULATIONS      equ 11          ; A bit for each that is on: see akm_modulation.asm.
CH_STEP             equ 12          ; Word: the instrument's step.
CH_AGE              equ 14          ; Frames for which that step has sounded.
CH_SPEED            equ 15          ; A step lasts this plus 1 frames.
CH_SLIDE_RATE       equ 16          ; Signed, 16.8 bits, fraction first: period units per frame.
CH_SLIDE            equ 19          ; The rate's sum, in the same form: added to the note's period.

; The arpeggio's fields alternate with the pitch table's, so that INC IX leads from one to the other.
; A configuration without tables, or without the slide, leaves no room for their fields.
CH_TABLES           equ CH_SLIDE_RATE + 6*USES_SLIDE
TABLE_LOW           equ CH_TABLES   ; With TABLE_HIGH: the address of step 0.
TABLE_HIGH          equ CH_TABLES + 2
TABLE_STEP          equ CH_TABLES + 4
TABLE_AGE           equ CH_TABLES + 6
TABLE_SPEED         equ CH_TABLES + 8
TABLE_OWN_SPEED     equ CH_TABLES + 10  ; What a note puts back after an effect has forced the speed.
TO_PITCH_TABLE      equ 1
CH_BYTES            equ CH_TABLES + 12*USES_TABLES

SONG_HEADER_BYTES    equ 6
SUBSONG_HEADER_BYTES equ 13

MIX_ALL_MUTED       equ %111111
ENVELOPE_REGISTER   equ 11
SHAPE_REGISTER      equ 13

; HL += A. Changes A.
    macro ADD_A_TO_HL
    add a,l
    ld l,a
    adc a,h
    sub l
    ld h,a
    endm

; HL = entry A of the table of words at HL. Bit 7 of A does not count. Changes A.
    macro LOOK_UP_WORD
    add a,a
    ADD_A_TO_HL (void)
    FOLLOW_POINTER (void)
    endm

; Plays one frame of channel 0, 1 or 2 into the registers. They must come in that order.
    macro PLAY_CHANNEL index
    ld ix,channels+{index}*CH_BYTES
    ld hl,(channels+{index}*CH_BYTES+CH_STEP)
    ld bc,(channels+{index}*CH_BYTES+CH_NOTE)   ; And CH_MODULATIONS.
    call sound_channel
    STORE_SOUND {index}
    ld de,(channels+{index}*CH_BYTES+CH_AGE)    ; And CH_SPEED.
    ld a,e
    cp d
    inc a
    jr c,@aged
    ld (channels+{index}*CH_BYTES+CH_STEP),hl
    xor a
@aged:
    ld (channels+{index}*CH_BYTES+CH_AGE),a
    endm

init:
    push hl
    ld hl,state
    ld de,state+1
    ld bc,state_end-state-1
    ld (hl),0
    ldir
    pop hl
    ld de,instrument_table
    ld c,SONG_HEADER_BYTES
    ldir
    call table_entry
    ld c,SUBSONG_HEADER_BYTES
    ldir
    ld (next_position),hl
    ld hl,#0101
    ld (frames_to_line),hl          ; And lines_to_position.
    ld hl,(instrument_table)
    xor a                           ; Instrument 0 is silent.
    call table_entry
    ld a,(hl)
    inc hl
    repeat 3,channel,0
    ld (channels+channel*CH_BYTES+CH_SPEED),a
    ld (channels+channel*CH_BYTES+CH_STEP),hl
    rend
    jp prepare_tracks

play:
    ld hl,frames_to_line
    dec (hl)
    call z,read_line
    PLAY_CHANNEL 0
    PLAY_CHANNEL 1
    PLAY_CHANNEL 2
    ifdef WITH_SOUND_EFFECTS
    call mix_sound_effects
    endif

; Sends R0 to R10, then the envelope's period if it is wanted, and R13 if it has changed: writing that
; restarts the envelope. Sending in pairs halves the cost of the loop.
flush:
    PSG_SPARE_DRUM psg_mixer
    PSG_OPEN_BURST (void)
    ld hl,psg_tone_periods
    xor a
    jr .send_one
.send_two:
    PSG_SEND_BURST (void)
.send_one:
    PSG_SEND_BURST (void)
    if ALWAYS_SENDS_ENVELOPE
    cp SHAPE_REGISTER
    else
    cp ENVELOPE_REGISTER
    endif
    jr c,.send_two
    if USES_ENVELOPE | ALWAYS_SENDS_ENVELOPE
    if ALWAYS_SENDS_ENVELOPE
    jr nz,.close
    ld a,(hl)
    else
    jr nz,.shape
    ld a,(psg_shape)
    or a
    ld a,ENVELOPE_REGISTER
    jr nz,.send_two
.shape:
    cp SHAPE_REGISTER
    jr nz,.close
    ld a,(hl)
    ld (hl),0
    endif
    inc hl                          ; To psg_running_shape.
    cp (hl)
    ld (hl),a
    ld a,SHAPE_REGISTER
    jr nz,.send_one
    endif
.close:
    PSG_CLOSE_BURST (void)
    ret

stop_sound:
    ld hl,MIX_ALL_MUTED | PSG_PORT_DIRECTIONS
    ld (psg_mixer),hl               ; And channel A's volume.
    ld l,h
    ld (psg_volumes+1),hl
    jp flush

; LOOK_UP_WORD, for where bytes matter more than time.
table_entry:
    LOOK_UP_WORD (void)
    ret

    include "akm_modulation.asm"
    include "akm_tracks.asm"
    include "akm_sound.asm"
    include "akm_periods.asm"
    ifdef WITH_SOUND_EFFECTS
    include "sound_effects.asm"
    endif

state:
frames_to_line:         ds 1
lines_to_position:      ds 1
last_line:              ds 1
next_position:          ds 2
; The song's header.
instrument_table:       ds 2
arpeggio_table:         ds 2
pitch_table_table:      ds 2
; The subsong's header.
note_table:             ds 2
track_table:            ds 2
frames_per_line:        ds 1
commonest_instruments:  ds 2
commonest_waits:        ds 2
first_other_note:       ds 1
first_other_instrument: ds 1
first_other_wait:       ds 1
note_codes:             ds 1        ; 12, or 13 if the subsong has no effects.
; In the order of the registers.
psg_tone_periods:       ds 6
psg_noise_period:       ds 1
psg_mixer:              ds 1
psg_volumes:            ds 3
psg_envelope_period:    ds 2
psg_shape:              ds 1        ; 8 to 15, or 0 while the envelope need not be sent.
psg_running_shape:      ds 1        ; What R13 holds.
channels:               ds 3*CH_BYTES
    ifdef WITH_SOUND_EFFECTS
sound_effect_voices: ds SOUND_EFFECT_VOICES_BYTES
    endif
state_end:
