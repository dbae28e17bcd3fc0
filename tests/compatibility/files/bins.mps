NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  r0      
 L  r1      
 L  r2      
 L  r3      
 L  r4      
 L  r5      
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    x0        Obj       4
    x0        r0        4
    x0        r3        1
    x1        Obj       5
    x1        r0        5
    x1        r4        1
    x2        Obj       6
    x2        r0        6
    x2        r5        1
    x3        Obj       4
    x3        r1        4
    x3        r3        1
    x4        Obj       5
    x4        r1        5
    x4        r4        1
    x5        Obj       6
    x5        r1        6
    x5        r5        1
    x6        Obj       4
    x6        r2        4
    x6        r3        1
    x7        Obj       5
    x7        r2        5
    x7        r4        1
    x8        Obj       6
    x8        r2        6
    x8        r5        1
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     r0        7
    RHS_V     r1        7
    RHS_V     r2        7
    RHS_V     r3        1
    RHS_V     r4        1
    RHS_V     r5        1
BOUNDS
 BV BOUND     x0      
 BV BOUND     x1      
 BV BOUND     x2      
 BV BOUND     x3      
 BV BOUND     x4      
 BV BOUND     x5      
 BV BOUND     x6      
 BV BOUND     x7      
 BV BOUND     x8      
ENDATA
