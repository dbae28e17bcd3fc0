\ Model t
\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
  x[0] + 0 x[2] + 0 b[0] + 0 b[1] + 0 b[2] + 0 b[3] + 0 r[0] + 0 r[1]
   + 0 r[2] + 0 r[3] + 0 r[4] + 0 r[5] + 0 r[6] + 0 r[7] + 0 r[8] + 0 c
   + 0 i + 3 Constant
Subject To
 ind: b[1] = 1 -> x[0] + x[1] <= 3
Lazy Constraints
 l1: x[0] + x[1] <= 9
Lazy Constraints 2
 l2: x[0] + 2 x[1] <= 9
Lazy Constraints 3
 l3: x[0] + 3 x[1] <= 9
User Cuts
 lm1: x[0] - x[1] <= 9
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 x[0] >= -5
 x[1] >= -5
 x[2] >= -5
 c <= 5
 i <= 4
 Constant = 1
Binaries
 b[0] b[1] b[2] b[3]
Generals
 i
SOS
 s0:  S1 :: x[0]:1 x[1]:2
General Constraints
 mx: r[0] = MAX ( x[0] , x[1] , x[0] , -2.5 )
 GC1: r[1] = MIN ( x[0] , 7 )
 my: r[2] = MAX ( 3 )
 ab: r[3] = ABS ( x[2] )
 an: b[0] = AND ( b[1] , b[2] )
 o: b[3] = OR ( c , i )
 em: b[0] = AND ( )
 GC7: r[2] = MAX ( x[0] , x[0] , x[0] , x[0] , x[0] , x[0] , x[0] , x[0] ,
   x[0] , x[0] , x[0] , x[0] , x[0] , x[0] , x[0] , x[0] , x[0] , x[0] ,
   x[0] , x[0] , x[0] , x[0] , x[0] , x[0] , x[0] , x[0] , x[0] , x[0] ,
   x[0] , x[0] , 0 )
End
