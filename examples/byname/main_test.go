package main

func Example() {
	main()
	// Output:
	// SO-1001 is done Tue 14:00, late by 0s
	// SO-1002 is done Mon 20:00, late by 4h0m0s
	// E-17: cut SO-1002 from Mon 06:00
	// E-17: cut SO-1001 from Tue 09:00
	// E-17: weld SO-1001 from Tue 11:00
	// E-42: weld SO-1002 from Mon 14:00
}
