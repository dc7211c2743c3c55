; A player for Arkos Tracker's sound effects (AKX) with no music.
;
;   +0  init    HL = the bank.
;   +3  play    Call it at the effects' replay rate.
;   +6  stop    Silences the PSG until the next call of play.
;
; sound_effects.asm has the routines that start and stop an effect. It changes AF, BC, DE, HL and IX,
; and must be in RAM. ports.asm says how to choose the machine.

    jp init
    jp play
    jp psg_silence

    include "ports.asm"
    include "sound_effects.asm"
SEND_NOISE = SFX_USE_NOISE
SEND_ENVELOPE = SFX_USE_ENVELOPE
    include "psg.asm"

init:
    call init_sound_effects
    CLEAR_VOICES (void)
    ret

play:
    ld hl,%00111111 | PSG_PORT_DIRECTIONS
    ld (psg_mixer),hl               ; And channel A's volume.
    ld l,h
    ld (psg_volumes+1),hl
    call mix_sound_effects
    jp psg_flush

sound_effect_voices: ds SOUND_EFFECT_VOICES_BYTES
