; A player for Arkos Tracker's generic format (AKG), on PSG_COUNT PSGs.
;
;   +0  init    HL = the song, A = the subsong, from 0.
;   +3  play    Call it at the song's replay rate.
;   +6  stop    Silences the PSGs.
;   +9  a byte: the event that the last call passed in the event track, or 0.
;
; It changes AF, BC, DE, HL and IX, and uses the stack only as a stack, so interrupts may stay on
; unless their handler uses the PSG. It must be in RAM. ports.asm says how to choose the machine.
; Define WITH_SOUND_EFFECTS for the routines of sound_effects.asm, which play on the first PSG.
; Arkos Tracker's player configuration, if it comes first, leaves out what a song does not use.
;
; The dearest calls are those that read a line's cells. So the rest of a line, which is its position,
; its speed and its event, is read by the call before, unless that call has a line of its own.

    jp init
    jp play
    jp psg_silence
event:
    db 0

    include "ports.asm"
    include "akg_features.asm"
    include "channel.asm"

CH_FADE_RATE        equ CH_SHARED_BYTES     ; Signed, 8.8 bits: attenuation per frame.
CH_GLIDE_GOAL       equ CH_FADE_RATE + 2    ; Word: the period at which a glide ends.
CH_SLIDE_KIND       equ CH_GLIDE_GOAL + 2   ; It outlasts the slide, since a glide speed resumes that.
CH_BYTES            equ CH_SLIDE_KIND + 1

; Bits of CH_FLAGS. Most tables have speed 1, and only a slow one keeps HEAD_AGE and HEAD_SPEED.
HAS_ARPEGGIO        equ 0
ARPEGGIO_IS_SLOW    equ 1
HAS_PITCH_TABLE     equ 2
PITCH_TABLE_IS_SLOW equ 3
IS_FADING           equ 4
HAS_SLID            equ 5           ; Without it CH_SLIDE counts as 0, so no note has to clear that.
IS_SLIDING          equ 6
IS_GLIDING          equ 7

; Bits of CH_SLIDE_KIND.
SLIDE_RISES         equ 0
SLIDE_IS_GLIDE      equ 1

TAG_BYTES           equ 4
SUBSONG_SPEED       equ 5           ; Offset in a subsong's header.

; The state and init fill the gap before the note periods, which start a page.
state:
frames_in_line:     ds 1            ; The speed of the line that is playing.
frames_to_line:     ds 1
lines_to_position:  ds 1
next_speed:         ds 1
next_event:         ds 1
next_position:      ds 2
; Lines until the track's next cell, then that cell's address.
speed_track:        ds 3
event_track:        ds 3
; In the order of the song's header.
arpeggio_table:     ds 2
pitch_table_table:  ds 2
instrument_table:   ds 2
effect_block_table: ds 2
channel_a:          ds CH_BYTES
channel_b:          ds CH_BYTES
channel_c:          ds CH_BYTES
    if PSG_COUNT > 1
channel_d:          ds CH_BYTES
channel_e:          ds CH_BYTES
channel_f:          ds CH_BYTES
    endif
    if PSG_COUNT > 2
channel_g:          ds CH_BYTES
channel_h:          ds CH_BYTES
channel_i:          ds CH_BYTES
    endif
    if PSG_COUNT > 1
psg_running_shapes: ds PSG_COUNT
    endif
state_end:

init:
    PSG_SET_CLOCK (void)
    call clear_state
    ld bc,TAG_BYTES
    add hl,bc
    ld de,arpeggio_table
    ld c,8
    ldir
    call table_entry
    ld c,SUBSONG_SPEED
    add hl,bc
    ld a,(hl)
    ld (next_speed),a
    inc hl
    ld a,(hl)
    inc hl
    ld (next_position),hl
    call prepare_channels
    ifdef WITH_SOUND_EFFECTS
    call reset_voices
    endif
    jp prepare_line

    include "note_periods.asm"
    if USE_EFFECTS
    include "akg_effects.asm"       ; It starts a page too.
    endif
    include "akg_tracks.asm"
    include "akg_sound.asm"
    include "akg_instruments.asm"

SEND_NOISE = USE_NOISE
SEND_ENVELOPE = USE_ENVELOPE
    ifdef WITH_SOUND_EFFECTS
    include "sound_effects.asm"
SEND_NOISE = SEND_NOISE | SFX_USE_NOISE
SEND_ENVELOPE = SEND_ENVELOPE | SFX_USE_ENVELOPE
; Effects with the envelope can need its period on any frame. If it is always sent, what each of them
; adds to a call does not depend on the others.
SEND_IDLE_ENVELOPE = SFX_USE_ENVELOPE

reset_voices:
    CLEAR_VOICES (void)
    ret

sound_effect_voices: ds SOUND_EFFECT_VOICES_BYTES
    endif

; Computes and sends one frame of a PSG, of several.
    macro SOUND_CHIP chip,first,second,third
    ld a,(psg_running_shapes+{chip})
    ld (psg_running_shape),a
    SOUND_CHANNEL {first},0
    SOUND_CHANNEL {second},1
    SOUND_CHANNEL {third},2
    if {chip} == 0
    ifdef WITH_SOUND_EFFECTS
    call mix_sound_effects
    endif
    endif
    call psg_flush_{chip}
    ld a,(psg_running_shape)
    ld (psg_running_shapes+{chip}),a
    endm

; HL = frames_to_line.
play_between_lines:
    ld a,(hl)
    dec a
    call z,prepare_line
    if USE_EVENT_TRACK
    xor a
    ld (event),a
    endif
    jp sound_channels

play:
    ld hl,frames_to_line
    dec (hl)
    jr nz,play_between_lines
    dec hl
    dec (hl)
    call z,prepare_line             ; A line of one frame has left no call in which to do it.
    ld hl,(next_speed)              ; And next_event.
    if USE_EVENT_TRACK
    ld a,h
    ld (event),a
    endif
    ld h,l
    ld (frames_in_line),hl          ; And frames_to_line.
    READ_LINE channel_a
    READ_LINE channel_b
    READ_LINE channel_c
    if PSG_COUNT > 1
    READ_LINE channel_d
    READ_LINE channel_e
    READ_LINE channel_f
    endif
    if PSG_COUNT > 2
    READ_LINE channel_g
    READ_LINE channel_h
    READ_LINE channel_i
    endif
sound_channels:
    if PSG_COUNT == 1
    SOUND_CHANNEL channel_a,0
    SOUND_CHANNEL channel_b,1
    SOUND_CHANNEL channel_c,2
    ifdef WITH_SOUND_EFFECTS
    call mix_sound_effects
    endif
    else
    SOUND_CHIP 0,channel_a,channel_b,channel_c
    SOUND_CHIP 1,channel_d,channel_e,channel_f
    if PSG_COUNT > 2
    SOUND_CHIP 2,channel_g,channel_h,channel_i
    endif
    ret
    endif

    include "psg.asm"               ; With one PSG, the code runs on into psg_flush.
