\ File written by HiGHS .lp file handler
max
 obj: +40 x0 +35 x1 +18 x2 +4 x3 +10 x4 +2 x5 +28 x6 +33 x7 
st
 r0: +100 x0 +50 x1 +45 x2 +20 x3 +10 x4 +5 x5 +60 x6 +55 x7 <= +180
 r1: +3 x0 +9 x1 +2 x2 +1 x3 +4 x4 +1 x5 +5 x6 +8 x7 <= +18
 r2: +20 x0 +10 x1 +30 x2 +5 x3 +15 x4 +5 x5 +10 x6 +25 x7 <= +60
bounds
 x0 <= 1
 x1 <= 1
 x2 <= 1
 x3 <= 1
 x4 <= 1
 x5 <= 1
 x6 <= 1
 x7 <= 1
bin
 x0
 x1
 x2
 x3
 x4
 x5
 x6
 x7
gen
semi
end
