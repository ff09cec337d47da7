"""Problems that other tests were published with."""
