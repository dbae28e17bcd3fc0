NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  edge_0_1
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    v0        Obj       1
    v0        edge_0_1  3
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     edge_0_1  15
BOUNDS
 UI BOUND     v0        10
ENDATA
