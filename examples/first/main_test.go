package main

func Example() {
	main()
	// Output:
	// makespan 1h40m0s (optimal)
	// shelf paint on booth, 10m to 40m
	// chair paint on booth, 40m to 1h20m
	// table paint on booth, 1h30m to 1h40m
}
