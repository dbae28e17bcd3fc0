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
 L  r6      
 L  r7      
 L  r8      
 L  r9      
 L  r10     
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    x0        Obj       41
    x0        r0        1
    x0        r9        35
    x1        Obj       41
    x1        r0        1
    x1        r10       35
    x2        Obj       60
    x2        r1        1
    x2        r9        52
    x3        Obj       60
    x3        r1        1
    x3        r10       52
    x4        Obj       17
    x4        r2        1
    x4        r9        18
    x5        Obj       17
    x5        r2        1
    x5        r10       18
    x6        Obj       57
    x6        r3        1
    x6        r9        44
    x7        Obj       57
    x7        r3        1
    x7        r10       44
    x8        Obj       66
    x8        r4        1
    x8        r9        61
    x9        Obj       66
    x9        r4        1
    x9        r10       61
    x10       Obj       35
    x10       r5        1
    x10       r9        27
    x11       Obj       35
    x11       r5        1
    x11       r10       27
    x12       Obj       90
    x12       r6        1
    x12       r9        73
    x13       Obj       90
    x13       r6        1
    x13       r10       73
    x14       Obj       40
    x14       r7        1
    x14       r9        39
    x15       Obj       40
    x15       r7        1
    x15       r10       39
    x16       Obj       16
    x16       r8        1
    x16       r9        12
    x17       Obj       16
    x17       r8        1
    x17       r10       12
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     r0        1
    RHS_V     r1        1
    RHS_V     r2        1
    RHS_V     r3        1
    RHS_V     r4        1
    RHS_V     r5        1
    RHS_V     r6        1
    RHS_V     r7        1
    RHS_V     r8        1
    RHS_V     r9        75
    RHS_V     r10       120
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
 BV BOUND     x9      
 BV BOUND     x10     
 BV BOUND     x11     
 BV BOUND     x12     
 BV BOUND     x13     
 BV BOUND     x14     
 BV BOUND     x15     
 BV BOUND     x16     
 BV BOUND     x17     
ENDATA
