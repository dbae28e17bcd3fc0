NAME        
ROWS
 N  Obj     
 L  R0      
 L  R1      
 L  R2      
 L  R3      
 G  GC0_x_1,1
 G  GC0_minus_x_1,1
 E  GC0     
 G  GC1_x_1,1
 G  GC1_C10 
 G  GC1_x[4,a]
 G  GC1_constant
 L  GC1_equals_constant
 E  GC1     
 G  GC2_x[4,a]
 G  GC2_C10 
 G  GC2_x_2,1
 G  GC2_x_1,1
 G  GC2_constant
 E  GC2     
 G  GC3_x_3,1
 L  GC3     
 L  GC0_equals_x_1,1
 L  GC0_equals_minus_x_1,1
 L  GC1_equals_x_1,1
 L  GC2_equals_x[4,a]
 L  GC2_equals_C10
 L  GC2_equals_x_2,1
 L  GC2_equals_x_1,1
COLUMNS
    x(0)      Obj       -1
    x(0)      R0        -3
    x(0)      R1        4
    MARK0000  'MARKER'                 'INTORG'
    x_1,1     Obj       -2
    x_1,1     R0        4
    x_1,1     R2        -3
    x_1,1     GC0_x_1,1  -1
    x_1,1     GC0_minus_x_1,1  1
    x_1,1     GC1_x_1,1  1
    x_1,1     GC2_x_1,1  -1
    x_1,1     GC0_equals_x_1,1  -1
    x_1,1     GC0_equals_minus_x_1,1  1
    x_1,1     GC1_equals_x_1,1  1
    x_1,1     GC2_equals_x_1,1  -1
    x_2,1     Obj       -2
    x_2,1     R1        -3
    x_2,1     R2        2
    x_2,1     GC2_x_2,1  -1
    x_2,1     GC2_equals_x_2,1  -1
    MARK0001  'MARKER'                 'INTEND'
    x_3,1     Obj       -1
    x_3,1     R0        2
    x_3,1     R2        4
    x_3,1     GC3_x_3,1  -1
    x_3,1     GC3       -1
    MARK0002  'MARKER'                 'INTORG'
    x[4,a]    R3        1
    x[4,a]    GC1_x[4,a]  1
    x[4,a]    GC2_x[4,a]  -1
    x[4,a]    GC2_equals_x[4,a]  -1
    b[0]      Obj       -2000
    b[1]      R2        6000
    b[1]      R3        4000
    b[2]      Obj       -4000
    b[3]      Obj       2000
    b[4]      Obj       6000
    MARK0003  'MARKER'                 'INTEND'
    C10       Obj       1
    C10       GC0_x_1,1  1
    C10       GC0_minus_x_1,1  1
    C10       GC1_C10   1
    C10       GC2_C10   -1
    C10       GC0_equals_x_1,1  1
    C10       GC0_equals_minus_x_1,1  1
    C10       GC2_equals_C10  -1
    C11       Obj       -3
    C11       GC1_x_1,1  -1
    C11       GC1_C10   -1
    C11       GC1_x[4,a]  -1
    C11       GC1_constant  -1
    C11       GC1_equals_constant  -1
    C11       GC1_equals_x_1,1  -1
    C12       Obj       -2
    C12       GC2_x[4,a]  1
    C12       GC2_C10   1
    C12       GC2_x_2,1  1
    C12       GC2_x_1,1  1
    C12       GC2_constant  1
    C12       GC2_equals_x[4,a]  1
    C12       GC2_equals_C10  1
    C12       GC2_equals_x_2,1  1
    C12       GC2_equals_x_1,1  1
    C13       Obj       2
    C13       GC3_x_3,1  1
    C13       GC3       1
    MARK0004  'MARKER'                 'INTORG'
    GC0_skips_x_1,1  GC0       1
    GC0_skips_minus_x_1,1  GC0       1
    GC1_skips_x_1,1  GC1       1
    GC1_skips_constant  GC1_equals_constant  -9001
    GC1_skips_constant  GC1       1
    GC2_skips_x[4,a]  GC2       1
    GC2_skips_C10  GC2       1
    GC2_skips_x_2,1  GC2       1
    GC2_skips_x_1,1  GC2       1
    MARK0005  'MARKER'                 'INTEND'
RHS
    RHS_V     R0        2000
    RHS_V     R1        10000
    RHS_V     R2        18000
    RHS_V     R3        6000
    RHS_V     GC0       1
    RHS_V     GC1_constant  6000
    RHS_V     GC1_equals_constant  6000
    RHS_V     GC1       1
    RHS_V     GC2_constant  -2000
    RHS_V     GC2       3
BOUNDS
 MI BOUND     x(0)    
 UP BOUND     x(0)      12000
 LI BOUND     x_1,1     -15000
 MI BOUND     x_2,1   
 UI BOUND     x_2,1     18500
 UP BOUND     x_3,1     18500
 LI BOUND     x[4,a]    -6000
 UI BOUND     x[4,a]    8000
 BV BOUND     b[0]    
 BV BOUND     b[1]    
 BV BOUND     b[2]    
 BV BOUND     b[3]    
 BV BOUND     b[4]    
 UP BOUND     C10       24000
 MI BOUND     C11     
 UP BOUND     C11       24000
 MI BOUND     C12     
 UP BOUND     C12       24000
 UP BOUND     C13       24000
 BV BOUND     GC0_skips_x_1,1
 BV BOUND     GC0_skips_minus_x_1,1
 BV BOUND     GC1_skips_x_1,1
 BV BOUND     GC1_skips_constant
 BV BOUND     GC2_skips_x[4,a]
 BV BOUND     GC2_skips_C10
 BV BOUND     GC2_skips_x_2,1
 BV BOUND     GC2_skips_x_1,1
INDICATORS
 IF GC0_equals_x_1,1 GC0_skips_x_1,1 0
 IF GC0_equals_minus_x_1,1 GC0_skips_minus_x_1,1 0
 IF GC1_equals_x_1,1 GC1_skips_x_1,1 0
 IF GC2_equals_x[4,a] GC2_skips_x[4,a] 0
 IF GC2_equals_C10 GC2_skips_C10 0
 IF GC2_equals_x_2,1 GC2_skips_x_2,1 0
 IF GC2_equals_x_1,1 GC2_skips_x_1,1 0
ENDATA
