"""Laboratory results (EQuIS, WQX and the labs' own layouts) and operating logs."""
