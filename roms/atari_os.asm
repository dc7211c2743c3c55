; As much of an Atari XL's operating system as a music program uses: interrupts through the vectors
; in page 2, the frame clock, the five countdowns and the shadow registers that steer ANTIC.
; Addresses and calling conventions are Atari's published ones.
;
; The rest of the ROM is filled with an opcode that jams the CPU, so a call to any other routine
; stops at its entry point and can be named.

JAM     = $02

POKMSK  = $10           ; IRQEN cannot be read, so its value is kept here
RTCLOK  = $12           ; three bytes, the highest first
CRITIC  = $42
PALNTS  = $62
RAMTOP  = $6A
VDSLST  = $0200
VBREAK  = $0206
VKEYBD  = $0208
VSEROC  = $020E
VTIMR1  = $0210
VTIMR2  = $0212
VTIMR4  = $0214
VIMIRQ  = $0216
CDTMV1  = $0218         ; five countdowns, a word each
VVBLKI  = $0222
VVBLKD  = $0224
CDTMA1  = $0226         ; called when the first two run out
CDTMA2  = $0228
CDTMF3  = $022A         ; cleared when the other three do; two bytes apart
SDMCTL  = $022F
SDLSTL  = $0230
SSKCTL  = $0232
CH      = $02FC

PAL     = $D014
KBCODE  = $D209
IRQEN   = $D20E
IRQST   = $D20E
SKCTL   = $D20F
DMACTL  = $D400
DLISTL  = $D402
WSYNC   = $D40A
NMIEN   = $D40E
NMIST   = $D40F
NMIRES  = $D40F

        org $C000

; Called once, before a program is loaded.
boot    ldx #VVBLKD+1-VDSLST
@       lda first_vectors,x
        sta VDSLST,x
        dex
        bpl @-
        stx CH
        lda #$C0
        sta RAMTOP
        lda PAL
        cmp #1
        bne @+
        sta PALNTS
@       lda #3
        sta SSKCTL
        sta SKCTL
        lda #$40        ; the keyboard's IRQ, and the VBI
        sta POKMSK
        sta IRQEN
        sta NMIEN
        cli
        rts

; Where a program's INIT and RUN routines return to.
idle    jmp idle

first_vectors
        .word return, pull_and_return, pull_and_return, stray_brk, read_key
        :6 .word pull_and_return
        .word dispatch_irq
        :5 .word 0
        .word system_vbi, leave_vbi

; A DLI's handler gets all registers as they were. A VBI's gets A, X and Y pushed.
nmi     bit NMIST
        bpl @+
        jmp (VDSLST)
@       cld
        pha
        txa
        pha
        tya
        pha
        sta NMIRES
        jmp (VVBLKI)

; The deferred half is left out if the VBI broke into code that had IRQs masked.
system_vbi
        ldx #2
@       inc RTCLOK,x
        bne @+
        dex
        bpl @-
@       ldx #0
        jsr count_down
        tsx
        lda $0104,x
        and #$04
        ora CRITIC
        bne leave_vbi
        cli
        lda SDLSTL
        sta DLISTL
        lda SDLSTL+1
        sta DLISTL+1
        lda SDMCTL
        sta DMACTL
        ldx #8
@       jsr count_down
        dex
        dex
        bne @-
        jmp (VVBLKD)

leave_vbi
        pla
        tay
        pla
        tax
pull_and_return
        pla
return  rti

; X is twice the countdown's number, from 0, and is kept.
count_down
        lda CDTMV1,x
        bne @+
        ora CDTMV1+1,x
        beq counted
        dec CDTMV1+1,x
@       dec CDTMV1,x
        bne counted
        lda CDTMV1+1,x
        bne counted
        cpx #4
        bcs clear_flag
        txa
        pha
        jsr call_alarm
        pla
        tax
counted rts
clear_flag
        sta CDTMF3-4,x
        rts
call_alarm
        bne @+
        jmp (CDTMA1)
@       jmp (CDTMA2)

; SETVBV. A is 1 to 5 for a countdown, 6 for VVBLKI or 7 for VVBLKD; X and Y are the high and low
; bytes. No NMI comes for a dozen cycles after WSYNC, so none can see half a vector.
set_vector
        asl
        pha
        txa
        pha
        tsx
        lda $0102,x
        tax
        pla
        sta WSYNC
        sta CDTMV1-1,x
        tya
        sta CDTMV1-2,x
        pla
        rts

irq     cld
        jmp (VIMIRQ)

; :1 is a bit of IRQST, and :2 its vector. The handler gets A pushed.
.macro serve
        lda #:1
        bit IRQST
        bne other
        and POKMSK
        beq other
        eor POKMSK
        sta IRQEN
        lda POKMSK
        sta IRQEN
        jmp (:2)
other
.endm

dispatch_irq
        pha
        serve $01, VTIMR1
        serve $02, VTIMR2
        serve $04, VTIMR4
        serve $40, VKEYBD
        serve $08, VSEROC
        txa
        pha
        tsx
        lda $0103,x     ; P as it was pushed: bit 4 marks a BRK
        and #$10
        cmp #$10
        pla
        tax
        bcs @+
        lda POKMSK      ; a source that POKMSK lacks would ask again for ever
        sta IRQEN
        jmp pull_and_return
@       jmp (VBREAK)

read_key
        lda KBCODE
        sta CH
        jmp pull_and_return

; Atari's OS would go on, but a BRK that nobody handles is nearly always a crash.
stray_brk
        .byte JAM

; The five device handlers are tables of addresses minus one. These lead to each table's last byte.
        org $E400
.macro missing_device
table   .word table+14, table+14, table+14, table+14, table+14, table+14
        .byte JAM, JAM, JAM, JAM
.endm
        :5 missing_device

        org $E45C
        jmp set_vector  ; SETVBV
        jmp system_vbi  ; SYSVBV
        jmp leave_vbi   ; XITVBV

        org $FFFA
        .word nmi, boot, irq
