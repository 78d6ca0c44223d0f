package main

func Example() {
	main()
	// Output:
	// The plan
	//   axle    turn   Sat 22:00 CET  to Sat 23:00 CET   new lathe
	//   axle    grind  Sat 23:00 CET  to Sun 00:00 CET   grinder
	//   shaft   turn   Sat 23:00 CET  to Sun 01:00 CET   new lathe
	//   shaft   grind  Sun 01:00 CET  to Sun 03:00 CEST  grinder
	//   spindle turn   Sat 22:00 CET  to Sun 01:00 CET   old lathe
	//   spindle grind  Sun 03:00 CEST to Sun 04:00 CEST  grinder
	//   roller  turn   Sun 01:00 CET  to Sun 04:00 CEST  new lathe
	//   roller  grind  Sun 04:00 CEST to Sun 05:00 CEST  grinder
	// At Sun 01:00 CET the new lathe breaks down, and a rush order arrives
	//   axle    turn   Sat 22:00 CET  to Sat 23:00 CET   new lathe (started)
	//   axle    grind  Sat 23:00 CET  to Sun 00:00 CET   grinder (started)
	//   shaft   turn   Sat 23:00 CET  to Sun 01:00 CET   new lathe (started)
	//   shaft   grind  Sun 01:00 CET  to Sun 03:00 CEST  grinder
	//   spindle turn   Sat 22:00 CET  to Sun 01:00 CET   old lathe (started)
	//   spindle grind  Sun 04:00 CEST to Sun 05:00 CEST  grinder
	//   roller  turn   Sun 03:00 CEST to Sun 06:00 CEST  old lathe
	//   roller  grind  Sun 22:00 CEST to Sun 23:00 CEST  grinder
	//   rush    turn   Sun 01:00 CET  to Sun 03:00 CEST  old lathe
	//   rush    grind  Sun 03:00 CEST to Sun 04:00 CEST  grinder
	// Moved: 1 of 4 open operations
	//   roller  turn   machine
	// Complete at another time
	//   spindle by 1h0m0s
	//   roller  by 18h0m0s
}
