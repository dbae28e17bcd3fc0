Minimize
 obj: y
Subject To
 cap: 1000000000.01 a + 1000000000.03 b - 2000000000.12 y <= -0.01
 both: a + b = 2
Binary
 a b y
End
