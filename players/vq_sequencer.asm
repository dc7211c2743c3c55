; The main program: reads the patterns and starts notes.
; Wherever X is a channel it is twice the channel's number, which suits words and POKEY alike.

NOTE_BITS       = $3F
VOLUME_ONLY     = 61            ; the note that changes the volume and restarts nothing

; The tracker's player starts on a key. Resting as long puts each row in the same frame in both.
.if VOICES = 3
REST_FRAMES     = 2
.else
REST_FRAMES     = 4
.endif

play_song
        lda #REST_FRAMES
        jsr wait_frames
from_the_top
        lda #0
        sta songline
begin_songline
        jsr load_songline
next_row
        lda speed
        jsr wait_frames
        jmp play_row            ; a profiler counts rows by this jump

.macro start_if_ready           ; :1 is the channel
        lsr is_ready+2*:1
        bcc done
        lda #OPCODE_LDY
        sta gate:1
        lda #position+2*:1
        sta gate:1+1
done
.endm

play_row
        ldx #0
@       jsr play_event
        jsr advance_pattern
        inx
        inx
        cpx #2*VOICES
        bne @-
        sei                     ; a row's notes all start on one tick
        start_if_ready 0
        start_if_ready 1
        start_if_ready 2
.if VOICES = 4
        start_if_ready 3
.endif
        cli
        dec rows_left
        bne next_row
        inc songline
        lda songline
        cmp #SONG_LENGTH
        bcc begin_songline
.if VOICES = 3 || KEY_CONTROL = 1
        jmp from_the_top
.else
        lda #0
        sta IRQEN
        ldx #2*VOICES-2
@       jsr silence
        dex
        dex
        bpl @-
        jmp *
.endif

.macro load_channel             ; :1 is the channel
        ldy songline
        lda SONG_PTN_CH:1,y
        ldx #2*:1
        jsr load_pattern
.endm

load_songline
        ldy songline
        lda SONG_SPEED,y
        sta speed
        lda #1
        sta rows_left
        load_channel 0
        load_channel 1
        load_channel 2
.if VOICES = 4
        load_channel 3
.endif
        rts

; Gives channel X pattern A. A songline is as long as its longest pattern.
load_pattern
        tay
        lda PATTERN_PTR_LO,y
        sta first_event,x
        lda PATTERN_PTR_HI,y
        sta first_event+1,x
        lda PATTERN_LEN,y
        sta pattern_rows,x
        cmp rows_left
        bcc @+
        sta rows_left
@       lda #0
        sta instrument,x
        lda #15
        sta volume,x
rewind_pattern
        lda #0
        sta row,x
        lda first_event,x
        sta event,x
        lda first_event+1,x
        sta event+1,x
        rts

advance_pattern
        inc row,x
        lda row,x
        cmp pattern_rows,x
        bcs rewind_pattern
        rts

next_event_byte
        inc event,x
        bne @+
        inc event+1,x
@       lda (event,x)
        rts

; An event is a row, a note, and then an instrument and a volume, each if bit 7 of the byte before
; it is set. No pattern reaches the row $FF that ends its list.
play_event
        lda (event,x)
        cmp row,x
        beq @+
        rts
@       jsr next_event_byte
        sta note
        bpl @+
        jsr next_event_byte
        tay
        and #$7F
        sta instrument,x
        tya
        bpl @+
        jsr next_event_byte
        and #$0F
        sta volume,x
@       jsr next_event_byte
        lda note
        and #NOTE_BITS
        bne @+
        sei
        jsr silence
        cli
        rts
@       cmp #VOLUME_ONLY
        beq set_volume
        sta note
        jsr prepare_note
set_volume
.if VOLUME_CONTROL = 1
        lda volume,x
        eor #$0F
        :4 asl
        ldy mix_offset,x
        sta volume_row0,y
.endif
        rts

; Stops channel X, which holds its level meanwhile, and makes it ready to start.
prepare_note
        sei
        jsr close_gate
        cli
        inc is_ready,x
        ldy note
        lda steps_high-1,y
        pha
        lda steps_low-1,y
        ldy mix_offset,x
        sta step_low0,y
        pla
        sta step_high0,y

        ldy instrument,x
        sty sounding,x
        lda SAMPLE_START_LO,y
        sta stream,x
        lda SAMPLE_START_HI,y
        sta stream+1,x
        lda #0
        sta fraction,x
.ifdef USE_BANKING
        lda SAMPLE_N_BANKS,y
        sta banks_left,x
        lda SAMPLE_BANK_SEQ_OFF,y
        sta bank_index,x
        lda SAMPLE_PORTB,y
        ldy mix_offset,x
        sta bank0,y
        sei                     ; the handler would put the main bank back
        sta PORTB
        lda (stream,x)
        ldy #MAIN_BANK
        sty PORTB
        cli
.else
        lda (stream,x)
.endif
        pha                     ; the first vector's index, if this is a VQ sample
        jsr begin_run
        bne @+
        inc pages_left,x        ; an empty sample still plays one vector
        dec count,x
@       pla
.if VOICES = 4
        ldy instrument,x
        pha
        lda SAMPLE_MODE,y
        cmp #1
        pla
        bcs prepare_raw
.endif
        tay
        lda VECTORS_LOW,y
        sta vector,x
        lda VECTORS_HIGH,y
        sta vector+1,x
        lda #256-MIN_VECTOR
        sta position,x
        lda overflow_branches,x
set_overflow_branch
        ldy mix_offset,x
        sta overflow_branch0,y
        rts

prepare_raw
        lda #0
        sta position,x
        sta vector,x
        lda stream+1,x
        sta vector+1,x
        lda overflow_branches+1,x
        jmp set_overflow_branch

; How far a note moves through its sample on each tick, in 256ths. :1 is l or h, for which byte.
.macro steps
.if VOICES = 3
; The three-channel tracker's tuning follows no formula.
        dta :1(256, 271, 287, 304, 323, 342, 363, 384, 407, 432, 458, 485)
        dta :1(512, 542, 574, 608, 645, 684, 726, 768, 814, 864, 916, 972)
        dta :1(1024, 1084, 1148, 1216, 1290, 1368, 1452, 1536, 1628, 1728, 1832, 1944)
.else
; 256 * 2 ^ ((note - 25) / 12)
        dta :1(64, 68, 72, 76, 81, 85, 91, 96, 102, 108, 114, 121)
        dta :1(128, 136, 144, 152, 161, 171, 181, 192, 203, 215, 228, 242)
        dta :1(256, 271, 287, 304, 323, 342, 362, 384, 406, 431, 456, 483)
        dta :1(512, 542, 575, 609, 645, 683, 724, 767, 813, 861, 912, 967)
        dta :1(1024, 1085, 1149, 1218, 1290, 1367, 1448, 1534, 1625, 1722, 1825, 1933)
.endif
.endm

steps_low
        steps l
steps_high
        steps h
