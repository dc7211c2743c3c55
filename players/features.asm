; Reads Arkos Tracker's player configuration, the PLY_CFG_ flags that are set before a player. This
; file makes no bytes.
;
;   MUSIC_FEATURE name,flag     Sets the variable `name` to 1 if the song needs the code for PLY_CFG_flag,
;                               and otherwise to 0. Repeat it for each flag that needs the same code.
;   EFFECT_FEATURE name,flag    The same for the sound effects, and PLY_CFG_SFX_flag.
;
; With no configuration of music, or none of sound effects, every feature of that kind is needed.

    macro FEATURE name,flag,presence_flag
    ifndef {name}
{name} = 0
    endif
    ifndef {presence_flag}
{name} = 1
    endif
    ifdef {flag}
{name} = 1
    endif
    endm

    macro MUSIC_FEATURE name,flag
    FEATURE {name},PLY_CFG_{flag},PLY_CFG_ConfigurationIsPresent
    endm

    macro EFFECT_FEATURE name,flag
    FEATURE {name},PLY_CFG_SFX_{flag},PLY_CFG_SFX_ConfigurationIsPresent
    endm
