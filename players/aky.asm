; A player for Arkos Tracker's register stream (AKY), without SID sounds. Like the format, it gives
; up size for speed: each channel has its own copy of the code, and keeps its state in that code's
; operands.
;
;   +0  init    HL = the song.
;   +3  play    Call it at the song's replay rate.
;   +6  stop    Silences the PSGs.
;
; It changes AF, BC, DE, HL and IX, and uses the stack only as a stack, so interrupts may stay on
; unless their handler uses a PSG. It must be in RAM. ports.asm says how to choose the machine.
; PSG_COUNT must be the number of PSGs that the song has. Arkos Tracker's player configuration leaves
; out the code that a song does not need.
; Define WITH_SOUND_EFFECTS for the routines of sound_effects.asm, which play on the first PSG.

    jp init
    jp play
    jp stop_sound

    include "ports.asm"
    include "common.asm"
    include "aky_features.asm"
    include "aky_ports.asm"
    include "aky_states.asm"
    include "aky_changes.asm"
    include "aky_registers.asm"
    ifdef WITH_SOUND_EFFECTS
    include "aky_sound_effects.asm"
    endif

HEADER_BYTES        equ 2 + 4*PSG_COUNT
LAST_CHANNEL        equ 3*PSG_COUNT - 1

; START_TRACKS and CONTINUE_TRACKS must not be expanded in a `repeat`. They have one of their own, and
; RASM loses a macro's local labels where repeats are nested.

; Plays a chip's first frame of a position, on which every channel starts a track. Channel 0's is in HL.
; It tests no counters, and so has its own copies of START_BLOCK until it joins CONTINUE_TRACKS.
    macro START_TRACKS chip
psg_chip = {chip}
psg_{psg_chip}_start_tracks:
    OPEN_CHIP (void)
    repeat 3,index,0
channel = 3*psg_chip + index
    if channel > 0
channel_{channel}_link:
    ld hl,(0)                       ; Its word of the position.
    endif
    if index < 2
    START_BLOCK (void)
    ld (channel_{channel}_change+1),hl
    else
    jp channel_{channel}_block
    endif
    rend
    endm

; Plays any other frame of a chip. A track is a list of blocks.
    macro CONTINUE_TRACKS chip
psg_chip = {chip}
psg_{psg_chip}_continue_tracks:
    OPEN_CHIP (void)
    repeat 3,index,0
channel = 3*psg_chip + index
channel_{channel}_frames:
    ld a,0                          ; What the block had left, counting the last call. 0 is 256.
    dec a
    jp nz,channel_{channel}_continue
channel_{channel}_track:
    ld hl,0                         ; The last byte of the block's entry.
    inc hl
channel_{channel}_block:
    START_BLOCK (void)
channel_{channel}_done:
    ld (channel_{channel}_change+1),hl
    rend
    if psg_chip == EFFECTS_CHIP
    SEND_REGISTERS_WITH_EFFECTS (void)
    else
    SEND_REGISTERS (void)
    endif

    repeat 3,index,0
channel = 3*psg_chip + index
    CONTINUE_BLOCK (void)
    rend
    ENVELOPE_STATE (void)
    ENVELOPE_CHANGES (void)
    endm

; Two nested counters, the inner first, so that most frames decrement one byte.
frames_to_position: ds 2

init:
    PSG_SET_CLOCK (void)
    ld de,HEADER_BYTES - 2
    add hl,de
    ld (channel_{LAST_CHANNEL}_link+1),hl   ; As if a position ended where the first begins.
    ld hl,#0101                     ; One frame.
    ld (frames_to_position),hl
    repeat PSG_COUNT,psg_chip,0
    if psg_chip == EFFECTS_CHIP
    RESET_REGISTERS_AND_EFFECTS (void)
    else
    RESET_REGISTERS (void)
    endif
    rend
    ret

stop_sound:
    repeat PSG_COUNT,psg_chip,0
    PSG_OPEN (void)
    ld hl,silence
    ld a,7
@register:
    PSG_SEND (void)
    cp 11
    jr nz,@register
    rend
    ret
silence:
    db MIX_NOTHING | PSG_PORT_DIRECTIONS,0,0,0

; A position is its duration in frames, and a track for each channel. After the last comes a
; duration of 0, and the one to loop to.
loop_song:
    FOLLOW_POINTER (void)
    jr read_position
start_position:
    ld hl,(channel_{LAST_CHANNEL}_link+1)
    inc hl
    inc hl
read_position:
    ld e,(hl)
    inc hl
    ld d,(hl)
    inc hl
    ld a,d
    or e
    jr z,loop_song
    dec de                          ; To nested counters, in each of which 0 is 256.
    inc e
    inc d
    ld (frames_to_position),de
    ld e,(hl)
    inc hl
    ld d,(hl)
    repeat LAST_CHANNEL,channel,1
    inc hl
    if channel > 1
    inc hl
    endif
    ld (channel_{channel}_link+1),hl
    rend
    ex de,hl
    if PSG_COUNT > 1
    repeat PSG_COUNT,psg_chip,0
    call psg_{psg_chip}_start_tracks
    rend
    ret
    endif
    START_TRACKS 0
    if PSG_COUNT > 1
    START_TRACKS 1
    endif
    if PSG_COUNT > 2
    START_TRACKS 2
    endif

play:
    ld hl,frames_to_position
    dec (hl)
    jr nz,.same_position
    inc hl
    dec (hl)
    jp z,start_position
.same_position:
    if PSG_COUNT > 1
    repeat PSG_COUNT,psg_chip,0
    call psg_{psg_chip}_continue_tracks
    rend
    ret
    endif
    CONTINUE_TRACKS 0
    if PSG_COUNT > 1
    CONTINUE_TRACKS 1
    endif
    if PSG_COUNT > 2
    CONTINUE_TRACKS 2
    endif
