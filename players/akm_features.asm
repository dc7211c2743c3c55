; Which parts of the AKM player a configuration asks for. This file makes no bytes.

    include "features.asm"

    MUSIC_FEATURE USES_SPEED_CHANGES,UseSpeedTracks
    MUSIC_FEATURE USES_TRANSPOSITIONS,UseTranspositions

; Instruments. Plain steps, with a tone or without, and jumps are always played.
    MUSIC_FEATURE USES_TONELESS_NOISE,NoSoftNoHard_Noise
    MUSIC_FEATURE USES_TONE_NOISE,SoftOnly_Noise
    MUSIC_FEATURE USES_TONE_SEMITONES,SoftOnly_SoftwareArpeggio
    MUSIC_FEATURE USES_TONE_PITCH,SoftOnly_SoftwarePitch
    MUSIC_FEATURE USES_ENVELOPE,UseHardwareSounds
    MUSIC_FEATURE USES_ENVELOPE_SEMITONES,SoftToHard_SoftwareArpeggio
    MUSIC_FEATURE USES_ENVELOPE_SEMITONES,SoftAndHard_SoftwareArpeggio
    MUSIC_FEATURE USES_ENVELOPE_PITCH,SoftToHard_SoftwarePitch
    MUSIC_FEATURE USES_ENVELOPE_PITCH,SoftAndHard_SoftwarePitch

; Effects. The flag for a table's speed also stands for the table.
    MUSIC_FEATURE USES_EFFECTS,UseEffects
    MUSIC_FEATURE USES_RESET,UseEffect_Reset
    MUSIC_FEATURE USES_VOLUME,UseEffect_SetVolume
    MUSIC_FEATURE USES_SLIDE,UseEffect_PitchUp
    MUSIC_FEATURE USES_SLIDE,UseEffect_PitchDown
    MUSIC_FEATURE USES_INSTRUMENT_SPEED,UseEffect_ForceInstrumentSpeed
    MUSIC_FEATURE USES_ARPEGGIO,UseEffect_ArpeggioTable
    MUSIC_FEATURE USES_ARPEGGIO,UseEffect_ForceArpeggioSpeed
    MUSIC_FEATURE USES_ARPEGGIO_SPEED,UseEffect_ForceArpeggioSpeed
    MUSIC_FEATURE USES_PITCH_TABLE,UseEffect_PitchTable
    MUSIC_FEATURE USES_PITCH_TABLE,UseEffect_ForcePitchTableSpeed
    MUSIC_FEATURE USES_PITCH_TABLE_SPEED,UseEffect_ForcePitchTableSpeed

USES_TABLES = USES_ARPEGGIO | USES_PITCH_TABLE
USES_TABLE_SPEEDS = USES_ARPEGGIO_SPEED | USES_PITCH_TABLE_SPEED
USES_MODULATION = USES_TABLES | USES_SLIDE

; Where a sound effect may use the envelope, its period is sent on every frame. What an effect costs
; then does not depend on whether the music, or another effect, uses the envelope too.
ALWAYS_SENDS_ENVELOPE = 0
    ifdef WITH_SOUND_EFFECTS
    EFFECT_FEATURE ALWAYS_SENDS_ENVELOPE,HardOnly
    EFFECT_FEATURE ALWAYS_SENDS_ENVELOPE,SoftAndHard
    endif
