"""The trade's words for plans and settings, which the page, the reports and the terminal share."""
