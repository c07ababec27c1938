"""Every use of a private name of Bokeh, Panel or HoloViews. Each has a test that it still works."""
