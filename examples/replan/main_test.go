package main

func Example() {
	main()
	// Output:
	// The plan
	//   axle    turn    0-20  new lathe
	//   axle    grind  20-40  grinder
	//   shaft   turn    0-60  old lathe
	//   shaft   grind  60-70  grinder
	//   spindle turn   20-80  new lathe
	//   spindle grind  80-100 grinder
	// After the new lathe breaks down at 30
	//   axle    turn    0-20  new lathe (started)
	//   axle    grind  20-40  grinder (started)
	//   shaft   turn    0-60  old lathe (started)
	//   shaft   grind  60-70  grinder
	//   spindle turn   75-165 old lathe
	//   spindle grind 165-185 grinder
	//   rush    turn   60-75  old lathe
	//   rush    grind  75-85  grinder
}
