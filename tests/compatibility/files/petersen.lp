\ The largest independent set in the Petersen graph
Maximize
 size: v0 + v1 + v2 + v3 + v4 + v5 + v6 + v7 + v8 + v9
Subject To
 edge_0_1: v0 + v1 <= 1
 edge_1_2: v1 + v2 <= 1
 edge_2_3: v2 + v3 <= 1
 edge_3_4: v3 + v4 <= 1
 edge_4_0: v4 + v0 <= 1
 edge_0_5: v0 + v5 <= 1
 edge_1_6: v1 + v6 <= 1
 edge_2_7: v2 + v7 <= 1
 edge_3_8: v3 + v8 <= 1
 edge_4_9: v4 + v9 <= 1
 edge_5_7: v5 + v7 <= 1
 edge_6_8: v6 + v8 <= 1
 edge_7_9: v7 + v9 <= 1
 edge_8_5: v8 + v5 <= 1
 edge_9_6: v9 + v6 <= 1
Binary
 v0 v1 v2 v3 v4 v5 v6 v7 v8 v9
End
