; The parts of the AKY player that a song needs, from Arkos Tracker's player configuration. This file
; makes no bytes.

    include "features.asm"

; The four kinds of state. AKY does not keep which of the tone and the envelope the other follows.
    MUSIC_FEATURE HAS_NEITHER,NoSoftNoHard
    MUSIC_FEATURE HAS_TONE,SoftOnly
    MUSIC_FEATURE HAS_ENVELOPE_ALONE,HardOnly
    MUSIC_FEATURE HAS_TONE_AND_ENVELOPE,SoftAndHard
    MUSIC_FEATURE HAS_TONE_AND_ENVELOPE,SoftToHard
    MUSIC_FEATURE HAS_TONE_AND_ENVELOPE,HardToSoft

; Noise in each kind. The two with the envelope share its code.
    MUSIC_FEATURE HAS_NOISE_ALONE,NoSoftNoHard_Noise
    MUSIC_FEATURE HAS_NOISY_TONE,SoftOnly_Noise
    MUSIC_FEATURE HAS_NOISY_ENVELOPE,HardOnly_Noise
    MUSIC_FEATURE HAS_NOISY_ENVELOPE,SoftAndHard_Noise
    MUSIC_FEATURE HAS_NOISY_ENVELOPE,SoftToHard_Noise
    MUSIC_FEATURE HAS_NOISY_ENVELOPE,HardToSoft_Noise

    MUSIC_FEATURE HAS_RESTARTS,UseRetrig

HAS_STATES_WITHOUT_TONE = HAS_NEITHER | HAS_ENVELOPE_ALONE
HAS_ENVELOPE = HAS_ENVELOPE_ALONE | HAS_TONE_AND_ENVELOPE
HAS_NOISE = HAS_NOISE_ALONE | HAS_NOISY_TONE | HAS_NOISY_ENVELOPE
