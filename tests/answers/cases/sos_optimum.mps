NAME        
ROWS
 N  Obj     
 L  r0      
 L  r1      
 L  r2      
 L  r3      
 L  r4      
 G  r5      
 G  r6      
 G  r7      
 G  r8      
 L  r9      
 L  r10     
 L  r11     
 E  r12     
 G  r13     
 G  r14     
 G  r15     
 L  r16     
 L  r17     
 L  r18     
 E  r19     
 G  r20     
 G  r21     
 G  r22     
 G  r23     
 L  r24     
 L  r25     
 E  r26     
 G  r27     
 G  r28     
 L  r29     
 L  r30     
 E  r31     
 L  r32     
 E  r33     
 E  r34     
 E  r35     
 E  r36     
 E  r37     
COLUMNS
    x_0,1     Obj       -1
    x_0,1     r0        -1
    x_0,1     r1        -4
    x_0,1     r2        3
    x_0,1     r4        4
    x_0,1     r14       -1
    x_0,1     r17       -1
    x_0,1     r27       1
    x_0,1     r29       1
    x_0,1     r32       1
    MARK0000  'MARKER'                 'INTORG'
    x_1,1     Obj       3
    x_1,1     r1        -3
    x_1,1     r2        -1
    x_1,1     r3        4
    x_1,1     r7        1
    x_1,1     r10       1
    x_1,1     r13       -1
    x_1,1     r16       -1
    x_1,1     r22       1
    x_1,1     r25       1
    x_1,1     r32       1
    MARK0001  'MARKER'                 'INTEND'
    x[2,a]    Obj       2
    x[2,a]    r0        -1
    x[2,a]    r6        1
    x[2,a]    r9        1
    MARK0002  'MARKER'                 'INTORG'
    x(3)      Obj       1
    x(3)      r3        4
    x(3)      r4        -3
    x(3)      r20       1
    x(3)      r24       1
    MARK0003  'MARKER'                 'INTEND'
    x[4,a]    Obj       -2
    x[4,a]    r0        -1
    x[4,a]    r1        -3
    x[4,a]    r5        1
    x[4,a]    r15       -1
    x[4,a]    r18       -1
    x[4,a]    r21       1
    x[4,a]    r34       1
    x[4,a]    r36       1
    MARK0004  'MARKER'                 'INTORG'
    b[0]      Obj       -1
    b[0]      r33       -1
    b[1]      r1        -3
    b[1]      r2        -3
    b[1]      r4        -2
    b[2]      Obj       -3
    b[3]      Obj       -3
    b[4]      Obj       2
    b[4]      r0        -3
    MARK0005  'MARKER'                 'INTEND'
    C10       Obj       -1
    C10       r5        -1
    C10       r6        -1
    C10       r7        -1
    C10       r8        -1
    C10       r9        -1
    C10       r10       -1
    C10       r11       -1
    C10       r34       -1
    C11       Obj       -2
    C11       r13       1
    C11       r14       1
    C11       r15       1
    C11       r16       1
    C11       r17       1
    C11       r18       1
    C12       Obj       1
    C12       r20       -1
    C12       r21       -1
    C12       r22       -1
    C12       r23       -1
    C12       r24       -1
    C12       r25       -1
    C12       r36       -1
    C13       Obj       -3
    C13       r27       -1
    C13       r28       -1
    C13       r29       -1
    C13       r30       -1
    MARK0006  'MARKER'                 'INTORG'
    GC1_skips_x[4,a]  r12       1
    GC1_skips_x[4,a]  r35       1
    GC1_skips_x[2,a]  r9        -12
    GC1_skips_x[2,a]  r12       1
    GC1_skips_x_1,1  r10       -12
    GC1_skips_x_1,1  r12       1
    GC1_skips_constant  r11       -11
    GC1_skips_constant  r12       1
    GC2_skips_x_1,1  r16       -13
    GC2_skips_x_1,1  r19       1
    GC2_skips_x_0,1  r17       -20
    GC2_skips_x_0,1  r19       1
    GC2_skips_x[4,a]  r18       -16
    GC2_skips_x[4,a]  r19       1
    GC3_skips_x(3)  r24       -2
    GC3_skips_x(3)  r26       1
    GC3_skips_x[4,a]  r26       1
    GC3_skips_x[4,a]  r37       1
    GC3_skips_x_1,1  r25       -5
    GC3_skips_x_1,1  r26       1
    GC4_skips_x_0,1  r29       -12
    GC4_skips_x_0,1  r31       1
    GC4_skips_constant  r30       -8
    GC4_skips_constant  r31       1
    MARK0007  'MARKER'                 'INTEND'
    s0        r32       -1
    s1        r33       1
    s2        r34       -1
    s3        r35       1
    s4        r36       -1
    s5        r37       1
RHS
    RHS_V     Obj       -2
    RHS_V     r1        7
    RHS_V     r2        6
    RHS_V     r3        5
    RHS_V     r4        9
    RHS_V     r8        -3
    RHS_V     r11       -3
    RHS_V     r12       3
    RHS_V     r19       2
    RHS_V     r23       -1
    RHS_V     r26       2
    RHS_V     r31       1
    RHS_V     r32       1
    RHS_V     r35       1
    RHS_V     r37       1
BOUNDS
 LO BOUND     x_0,1     -7.5
 UP BOUND     x_0,1     9.25
 UI BOUND     x_1,1     4
 LO BOUND     x[2,a]    -7.5
 UP BOUND     x[2,a]    4
 LI BOUND     x(3)      -3
 UI BOUND     x(3)      4
 LO BOUND     x[4,a]    -3
 BV BOUND     b[0]    
 BV BOUND     b[1]    
 BV BOUND     b[2]    
 BV BOUND     b[3]    
 BV BOUND     b[4]    
 MI BOUND     C10     
 UP BOUND     C10       12
 UP BOUND     C11       12
 MI BOUND     C13     
 UP BOUND     C13       12
 BV BOUND     GC1_skips_x[4,a]
 BV BOUND     GC1_skips_x[2,a]
 BV BOUND     GC1_skips_x_1,1
 BV BOUND     GC1_skips_constant
 BV BOUND     GC2_skips_x_1,1
 BV BOUND     GC2_skips_x_0,1
 BV BOUND     GC2_skips_x[4,a]
 BV BOUND     GC3_skips_x(3)
 BV BOUND     GC3_skips_x[4,a]
 BV BOUND     GC3_skips_x_1,1
 BV BOUND     GC4_skips_x_0,1
 BV BOUND     GC4_skips_constant
SOS
 S1 SOS c0 1
    s0 1
    s1:2
 S1 SOS c1 1
    s2:1
    s3 2
 S1 SOS c2 1
    s4 1
    s5 2
ENDATA
