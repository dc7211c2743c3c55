; A player for POKEY VQ Tracker exports, in the syntax of MADS. It gives an Atari executable.
;
; Define VOICES as 3 or 4 before including it. For a banked song, load the banks first: see
; vq_banks.asm. It takes the whole machine, starts by itself and reads no keys.

        icl 'VQ_CFG.asm'
        icl 'SONG_CFG.asm'

.ifndef START_ADDRESS
START_ADDRESS   = $2000
.endif
.ifdef OPTIMIZE_SPEED
IS_PACKED       = OPTIMIZE_SPEED = 0
.else
IS_PACKED       = 0
.endif

AUDF1           = $D200
AUDC1           = $D201
AUDCTL          = $D208
STIMER          = $D209
IRQEN           = $D20E
SKCTL           = $D20F
PORTB           = $D301
DMACTL          = $D400
DLISTL          = $D402
CHBASE          = $D409
VCOUNT          = $D40B
NMIEN           = $D40E
NMI_VECTOR      = $FFFA
IRQ_VECTOR      = $FFFE

VOLUME_MODE     = $10           ; AUDC's volume-only bit. Alone it is silence
MAIN_BANK       = $FE           ; PORTB with no extra bank and no ROM
WINDOW          = $4000
WINDOW_END      = $8000

; For each codebook vector, the address 256 bytes before its end.
VECTORS_LOW     = $D800
VECTORS_HIGH    = $D900

VARIABLES       = $80
        org VARIABLES
; Two bytes for each channel: a word, or a pair of bytes.
vector          .ds 8           ; the page being played
stream          .ds 8           ; the page of the sample that it came from
position        .ds 8
fraction        = position+1
count           .ds 8           ; the place in a VQ stream's page
pages_left      = count+1
banks_left      .ds 8           ; with this one
bank_index      = banks_left+1
sounding        .ds 8           ; the instrument
is_ready        = sounding+1
first_event     .ds 8
event           .ds 8
row             .ds 8
pattern_rows    = row+1
instrument      .ds 8           ; these two stand until an event changes them
volume          = instrument+1
; One byte each.
songline        .ds 1
rows_left       .ds 1
speed           .ds 1
note            .ds 1
last_vcount     .ds 1
vbis            .ds 1
frames          .ds 1
frames_waited   .ds 1
saved_a         .ds 1
saved_x         .ds 1
saved_y         .ds 1
VARIABLES_END

        org START_ADDRESS
        .align $100,0

; As many text lines as the tracker shows, so that DMA takes the same from both players.
display_list
        .byte $70,$70,$70,$42
        .word screen
        :2*VOICES-5 .byte $02
        .byte $41
        .word display_list

.if VOLUME_CONTROL = 1
; Sixteen levels for each volume, from 15 down. A sample's VOLUME_MODE bit is part of its index, so
; the table starts that far into its page.
        .align VOLUME_MODE,0
scaled_levels
        :256 dta VOLUME_MODE+[[#&15]*[15-[#>>4]]+7]/15
.endif

screen  dta d"               RASTERTIME               "
        :120 .byte 0

        icl 'vq_mixer.asm'
        icl 'vq_clock.asm'
        icl 'vq_sequencer.asm'
        icl 'vq_setup.asm'

        icl 'SAMPLE_DIR.asm'
.ifdef USE_BANKING
        icl 'BANK_CFG.asm'
  .if * > WINDOW
        .error "the player overflows into the bank window at $4000; lower START_ADDRESS in SONG_CFG.asm"
  .endif
.endif
        icl 'VQ_LO.asm'
        icl 'VQ_HI.asm'
        icl 'SONG_DATA.asm'
.ifdef USE_BANKING
        icl 'SONG_DATA_2.asm'
.else
        icl 'VQ_BLOB.asm'
        icl 'VQ_INDICES.asm'
  .if VOICES = 4
        icl 'RAW_SAMPLES.asm'
  .endif
.endif

        ini build_tables
        run start
