namespace lamplight {}
