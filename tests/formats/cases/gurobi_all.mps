NAME t
ROWS
 N  OBJ
 L  ind     
LAZYCONS
 L  l1      
LAZYCONS 2
 L  l2      
LAZYCONS 3
 L  l3      
USERCUTS
 L  lm1     
COLUMNS
    x[0]      OBJ       1
    x[0]      l1        1
    x[0]      l2        1
    x[0]      l3        1
    x[0]      lm1       1
    x[0]      ind       1
    x[1]      l1        1
    x[1]      l2        2
    x[1]      l3        3
    x[1]      lm1       -1
    x[1]      ind       1
    x[2]      OBJ       0
    MARKER    'MARKER'                 'INTORG'
    b[0]      OBJ       0
    b[1]      OBJ       0
    b[2]      OBJ       0
    b[3]      OBJ       0
    MARKER    'MARKER'                 'INTEND'
    r[0]      OBJ       0
    r[1]      OBJ       0
    r[2]      OBJ       0
    r[3]      OBJ       0
    r[4]      OBJ       0
    r[5]      OBJ       0
    r[6]      OBJ       0
    r[7]      OBJ       0
    r[8]      OBJ       0
    c         OBJ       0
    MARKER    'MARKER'                 'INTORG'
    i         OBJ       0
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS1      OBJ       -3
    RHS1      l1        9
    RHS1      l2        9
    RHS1      l3        9
    RHS1      lm1       9
    RHS1      ind       3
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 LO BND1      x[0]      -5
 LO BND1      x[1]      -5
 LO BND1      x[2]      -5
 BV BND1      b[0]    
 BV BND1      b[1]    
 BV BND1      b[2]    
 BV BND1      b[3]    
 UP BND1      c         5
 UP BND1      i         4
SOS
 S1 s0
    x[0]         1
    x[1]         2
INDICATORS
 IF ind       b[1]      1
GENCONS
 MAX mx
    r[0]
    x[0]
    x[1]
    x[0]
    -2.5
 MIN GC1
    r[1]
    x[0]
    7
 MAX my
    r[2]
    3
 ABS ab
    r[3]
    x[2]
 AND an
    b[0]
    b[1]
    b[2]
 OR o
    b[3]
    c
    i
 AND em
    b[0]
 MAX GC7
    r[2]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    x[0]
    0
ENDATA
