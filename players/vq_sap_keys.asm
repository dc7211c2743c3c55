; Presses SPACE for POKEY VQ Tracker's player in a SAP file, where there is no keyboard. The key is
; down from line 100 of frame 2 to the same line of frame 4.
;
; Until then, each LDA SKSTAT and LDA KBCODE of the player is a call of a routine here. They are put
; back afterwards, so that the song plays with the timing of the real thing.
;
; Define ORIGIN. Follow this with a status_read or a code_read for each such LDA, and an RTS.

KBCODE          = $D209
SKSTAT          = $D20F
VCOUNT          = $D40B

OPCODE_LDA      = $AD           ; absolute
SPACE           = $21
KEY_DOWN        = $FB           ; SKSTAT's values
KEY_UP          = $FF
KEY_VCOUNT      = 50

; Half frames: they begin at KEY_VCOUNT and at the top of the screen, in turn.
PRESS_HALF      = 5
RELEASE_HALF    = 9

; :1 is the address of an LDA, :2 its register, and :3 the routine that stands in for it.
.macro redirect
        lda #OPCODE_LDA
        sta :1
        lda #<:2
        sta :1+1
        lda #>:2
        sta :1+2
resume
        org :1
        jsr :3
        org resume
.endm

.macro status_read
        redirect :1,SKSTAT,read_status
.endm

.macro code_read
        redirect :1,KBCODE,read_code
.endm

        org ORIGIN
half    .byte 0

read_code
        lda #SPACE
        rts

read_status
        lda VCOUNT
        cmp #KEY_VCOUNT
        rol
        eor half
        lsr
        bcc @+
        inc half
@       lda half
        cmp #RELEASE_HALF
        bcs release
        cmp #PRESS_HALF
        bcc no_key
        lda #KEY_DOWN
        rts
release jsr put_back
no_key  lda #KEY_UP
        rts

put_back
