NAME        
ROWS
 N  Obj     
 L  R0      
 L  R1      
 G  GC1_b[2]
 G  GC1_b[3]
 L  GC1     
 G  GC2_x_4,1
 G  GC2_x[2,a]
 G  GC2_constant
 E  GC2     
 G  GC3_C10 
 G  GC3_x_4,1
 G  GC3_x_0,1
 E  GC3     
 G  GC4_x_1,1
 L  GC4     
 L  GC0     
 L  GC2_equals_x_4,1
 L  GC2_equals_x[2,a]
 L  GC2_equals_constant
 L  GC3_equals_C10
 L  GC3_equals_x_4,1
 L  GC3_equals_x_0,1
COLUMNS
    x_1,1     Obj       1
    x_1,1     R0        -4
    x_1,1     R1        -3
    x_1,1     GC4_x_1,1  1
    x_1,1     GC4       1
    x_1,1     GC0       1
    x[2,a]    GC2_x[2,a]  -1
    x[2,a]    GC2_equals_x[2,a]  -1
    MARK0000  'MARKER'                 'INTORG'
    b[0]      Obj       -300000
    b[1]      Obj       200000
    b[1]      R0        -100000
    b[2]      Obj       200000
    b[2]      GC1_b[2]  1
    b[2]      GC1       1
    b[3]      Obj       200000
    b[3]      GC1_b[2]  -1
    b[4]      Obj       200000
    MARK0001  'MARKER'                 'INTEND'
    C10       GC2_x_4,1  1
    C10       GC2_x[2,a]  1
    C10       GC2_constant  1
    C10       GC3_C10   -1
    C10       GC2_equals_x_4,1  1
    C10       GC2_equals_x[2,a]  1
    C10       GC2_equals_constant  1
    C10       GC3_equals_C10  -1
    C11       Obj       1
    C11       GC3_C10   1
    C11       GC3_x_4,1  1
    C11       GC3_x_0,1  1
    C11       GC3_equals_C10  1
    C11       GC3_equals_x_4,1  1
    C11       GC3_equals_x_0,1  1
    C12       GC4_x_1,1  -1
    C12       GC4       -1
    Constant  Obj       2
    MARK0002  'MARKER'                 'INTORG'
    x_0,1     R0        3
    x_0,1     R1        -1
    x_0,1     GC3_x_0,1  -1
    x_0,1     GC0       1
    x_0,1     GC3_equals_x_0,1  -1
    MARK0003  'MARKER'                 'INTEND'
    x_4,1     R0        4
    x_4,1     GC2_x_4,1  -1
    x_4,1     GC3_x_4,1  -1
    x_4,1     GC2_equals_x_4,1  -1
    x_4,1     GC3_equals_x_4,1  -1
    x[3,a]    R1        2
    MARK0004  'MARKER'                 'INTORG'
    GC2_skips_x_4,1  GC2       1
    GC2_skips_x[2,a]  GC2       1
    GC2_skips_constant  GC2       1
    GC3_skips_C10  GC3       1
    GC3_skips_x_4,1  GC3       1
    GC3_skips_x_0,1  GC3       1
    MARK0005  'MARKER'                 'INTEND'
RHS
    RHS_V     R0        1700000
    RHS_V     R1        1400000
    RHS_V     GC1       1
    RHS_V     GC2_constant  -100000
    RHS_V     GC2       2
    RHS_V     GC3       2
    RHS_V     GC0       100000
    RHS_V     GC2_equals_constant  -100000
BOUNDS
 LO BOUND     x_1,1     -300000
 UP BOUND     x_1,1     600000
 LO BOUND     x[2,a]    -750000
 UP BOUND     x[2,a]    600000
 BV BOUND     b[0]    
 BV BOUND     b[1]    
 BV BOUND     b[2]    
 BV BOUND     b[3]    
 BV BOUND     b[4]    
 MI BOUND     C11     
 UP BOUND     C11       1200000
 UP BOUND     C12       1200000
 FX BOUND     Constant  1
 UI BOUND     x_0,1     925000
 LO BOUND     x_4,1     -300000
 UP BOUND     x_4,1     400000
 MI BOUND     x[3,a]  
 UP BOUND     x[3,a]    600000
 BV BOUND     GC2_skips_x_4,1
 BV BOUND     GC2_skips_x[2,a]
 BV BOUND     GC2_skips_constant
 BV BOUND     GC3_skips_C10
 BV BOUND     GC3_skips_x_4,1
 BV BOUND     GC3_skips_x_0,1
INDICATORS
 IF GC0 b[0] 1
 IF GC2_equals_x_4,1 GC2_skips_x_4,1 0
 IF GC2_equals_x[2,a] GC2_skips_x[2,a] 0
 IF GC2_equals_constant GC2_skips_constant 0
 IF GC3_equals_C10 GC3_skips_C10 0
 IF GC3_equals_x_4,1 GC3_skips_x_4,1 0
 IF GC3_equals_x_0,1 GC3_skips_x_0,1 0
ENDATA
