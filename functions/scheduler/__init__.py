from copydesk import cold_start

cold_start.begin()
