package main

func Example() {
	main()
	// Output:
	// makespan 100 (optimal)
	// table: saw 20-60 drill 60-90 booth 90-100
	// chair: saw 0-20 drill 20-40 booth 40-80
	// shelf: drill 0-10 booth 10-40
}
