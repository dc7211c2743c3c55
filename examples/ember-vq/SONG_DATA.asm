; Title: Ember
;
; A short tune in E minor, laid out as POKEY VQ Tracker exports a song. An event is a row and a note,
; then an instrument if the note has $80 added, then a volume if the instrument has.
; Note 1 is E-2, note 25 is E-4, and note 61 changes only the volume.

SONG_LENGTH = 6
SONG_SPEED      .byte 7,7,7,7,7,7
SONG_PTN_CH0    .byte 1,2,1,2,1,2
SONG_PTN_CH1    .byte 3,4,3,4,3,4
SONG_PTN_CH2    .byte 0,0,5,6,5,7
SONG_PTN_CH3    .byte 0,8,8,8,8,8

PATTERN_COUNT = 9
PATTERN_LEN     .byte 1,32,32,32,32,32,32,32,8
PATTERN_PTR_LO  dta l(REST,BASS_1,BASS_2,CHORDS_1,CHORDS_2,TUNE_1,TUNE_2,TUNE_3,DRUMS)
PATTERN_PTR_HI  dta h(REST,BASS_1,BASS_2,CHORDS_1,CHORDS_2,TUNE_1,TUNE_2,TUNE_3,DRUMS)

REST    .byte $FF

BASS_1  .byte 0,$80+1,$80+0,15, 3,1, 6,13, 8,1, 11,1, 14,8
        .byte 16,9, 19,9, 22,21, 24,9, 27,9, 30,4, $FF
BASS_2  .byte 0,$80+4,$80+0,15, 3,4, 6,16, 8,4, 11,4, 14,6
        .byte 16,11, 19,11, 22,6, 24,8, 27,8, 30,3, $FF

CHORDS_1
        .byte 0,$80+13,$80+1,11, 2,20, 4,25, 6,28, 8,27, 10,25, 12,20, 14,16
        .byte 16,13, 18,16, 20,21, 22,25, 24,28, 26,25, 28,21, 30,16, $FF
CHORDS_2
        .byte 0,$80+16,$80+1,11, 2,20, 4,23, 6,28, 8,27, 10,23, 12,20, 14,16
        .byte 16,15, 18,18, 20,23, 22,27, 24,24, 26,20, 28,18, 30,15, $FF

TUNE_1  .byte 0,$80+32,$80+2,15, 4,30, 6,28, 8,30, 11,32, 14,25
        .byte 16,28, 22,27, 24,25, 27,$80+61,$80+2,8, $FF
TUNE_2  .byte 0,$80+28,$80+2,15, 4,30, 6,32, 8,35, 12,32
        .byte 16,30, 20,28, 22,30, 24,27, 30,0, $FF
TUNE_3  .byte 0,$80+35,$80+2,15, 4,33, 6,32, 8,28, 12,30
        .byte 16,27, 20,23, 24,24, 28,27, $FF

DRUMS   .byte 0,$80+25,$80+3,15, 2,$80+37,$80+4,5, 4,$80+25,$80+4,13, 6,$80+37,$80+4,5, $FF
