print("plain");
