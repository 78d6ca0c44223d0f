package main

func Example() {
	main()
	// Output:
	// library  done at 225, lateness  75
	// school   done at 155, lateness  65
	// theatre  done at 135, lateness  -5
	// weighted tardiness: 140
	// bottleneck: press
}
