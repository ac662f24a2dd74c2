# The array types that the kernels share.
ctypedef long long Long
ctypedef unsigned char[::1] Flags
ctypedef signed char[::1] Trits
ctypedef int[::1] Ints
ctypedef long long[::1] Longs
ctypedef double[::1] Doubles
ctypedef const unsigned char[::1] ConstFlags
ctypedef const signed char[::1] ConstTrits
ctypedef const int[::1] ConstInts
ctypedef const long long[::1] ConstLongs
ctypedef const double[::1] ConstDoubles
