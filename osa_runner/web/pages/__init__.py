"""The routes. Each module has one page, with the requests that the page makes."""
