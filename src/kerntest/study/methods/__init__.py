"""Methods that only the study uses. `kerntest.methods` states the parts of a method's file."""
