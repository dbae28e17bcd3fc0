=obj= 4
v1 1
v4 1
v7 1
v8 1
