package main

func Example() {
	main()
	// Output:
	// library  done Tue 30 Mar 13:15 CEST, lateness 1h15m0s
	// school   done Tue 30 Mar 08:03 CEST, lateness -57m0s
	// theatre  done Thu 25 Mar 14:56 CET, lateness -1h4m0s
	// weighted tardiness: 1h15m0s
	// bottleneck: press
}
