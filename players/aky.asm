; A player for Arkos Tracker's register stream (AKY), without SID sounds. Like the format, it gives
; up size for speed: each channel has its own copy of the code.
;
;   +0  init    HL = the song.
;   +3  play    Call it at the song's replay rate.
;   +6  stop    Silences the PSGs.
;
; It changes AF, BC, DE, HL and IX, and uses the stack only as a stack, so interrupts may stay on
; unless their handler uses a PSG. It must be in RAM. ports.asm says how to choose the machine.
; PSG_COUNT must be the number of PSGs that the song has.

    jp init
    jp play
    jp stop_sound

    include "ports.asm"
    include "aky_states.asm"

HEADER_BYTES        equ 2 + 4*PSG_COUNT

CH_FRAMES_TO_BLOCK  equ 0           ; 1 if the next frame starts a block.
CH_TRACK            equ 1           ; Word: the entry for that block.
CH_CHANGE           equ 3           ; Word: otherwise, what the next frame reads.
CH_BYTES            equ 5

; What is kept for a PSG. Tone periods are not: they go straight from the song to the chip.
REG_NOISE           equ 0           ; From here on, in the order of R6 to R13.
REG_MIXER           equ 1
REG_VOLUMES         equ 2
REG_ENVELOPE_PERIOD equ 5
REG_SHAPE           equ 7
REG_RUNNING_SHAPE   equ 8           ; What R13 holds, or RESTART_ENVELOPE.
REG_HAS_ENVELOPE    equ 9           ; Not 0 if a channel uses the envelope on this frame.
REG_BYTES           equ 10

; A set bit of R7 mutes.
MIX_TONES           equ %111000
MIX_NOTHING         equ %111111

frames_to_position: ds 2
next_position:      ds 2
psg_registers:      ds PSG_COUNT*REG_BYTES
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

; Plays three channels, then sends R6 to R10, and the envelope if one of them uses it.
    macro PLAY_CHIP chip,first,second,third
psg_chip = {chip}
registers = psg_registers + psg_chip*REG_BYTES
    PSG_OPEN (void)
    ld ixh,MIX_TONES | PSG_PORT_DIRECTIONS
    PLAY_CHANNEL {first},0
    PLAY_CHANNEL {second},1
    PLAY_CHANNEL {third},2
    ld a,ixh
    ld (registers+REG_MIXER),a
    if psg_chip == DRUM_CHIP
    ld a,(registers+DRUM_REGISTER-6)    ; The song's volume must outlast a drum: it states only changes.
    push af
    endif
    PSG_SPARE_DRUM registers+REG_MIXER
    ld hl,registers+REG_NOISE
    START_SENDING 6
    repeat 5
    PSG_SEND (void)
    rend
    if psg_chip == DRUM_CHIP
    pop af
    ld (registers+DRUM_REGISTER-6),a
    endif
    ld a,(registers+REG_HAS_ENVELOPE)
    or a
    jr z,@sent
    xor a
    ld (registers+REG_HAS_ENVELOPE),a
    ld a,11
    PSG_SEND (void)
    PSG_SEND (void)
    ld a,(hl)
    inc hl
    cp (hl)
    jr z,@sent                      ; Writing R13 restarts the envelope, even with the same shape.
    ld (hl),a
    ld a,13
    PSG_SEND (void)
@sent:
    endm

init:
    PSG_SET_CLOCK (void)
    ld de,HEADER_BYTES
    add hl,de
    ld (next_position),hl
    ld hl,1
    ld (frames_to_position),hl
    ld a,RESTART_ENVELOPE
    repeat PSG_COUNT,chip,0
    ld (psg_registers+chip*REG_BYTES+REG_RUNNING_SHAPE),a
    rend
    ret

stop_sound:
    repeat PSG_COUNT,chip,0
psg_chip = chip
    PSG_OPEN (void)
    ld hl,silence
    ld a,7
    repeat 4
    PSG_SEND (void)
    rend
    rend
    ret
silence:
    db MIX_NOTHING | PSG_PORT_DIRECTIONS,0,0,0

; A position is its duration in frames, and a track for each channel. After the last comes a
; duration of 0, and the one to loop to.
start_position:
    ld hl,(next_position)
.read:
    ld e,(hl)
    inc hl
    ld d,(hl)
    inc hl
    ld a,d
    or e
    jr nz,.tracks
    FOLLOW_POINTER (void)
    jr .read
.tracks:
    ld (frames_to_position),de
    ld a,1
    repeat 3*PSG_COUNT,channel,0
    ld (channel_a+channel*CH_BYTES+CH_FRAMES_TO_BLOCK),a
    ld de,channel_a+channel*CH_BYTES+CH_TRACK
    ldi : ldi
    rend
    ld (next_position),hl
    jp play_channels

play:
    ld hl,(frames_to_position)
    dec hl
    ld a,h
    or l
    jp z,start_position
    ld (frames_to_position),hl
play_channels:
    PLAY_CHIP 0,channel_a,channel_b,channel_c
    if PSG_COUNT > 1
    PLAY_CHIP 1,channel_d,channel_e,channel_f
    endif
    if PSG_COUNT > 2
    PLAY_CHIP 2,channel_g,channel_h,channel_i
    endif
    ret
