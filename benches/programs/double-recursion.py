# Computes a Fibonacci number and an entry of Pascal's triangle, straight from their definitions.


def fib(n: int) -> int:
    if n < 2:
        return n
    return fib(n - 1) + fib(n - 2)


def pascal(row: int, col: int) -> int:
    if col == 0 or col == row:
        return 1
    return pascal(row - 1, col - 1) + pascal(row - 1, col)


print(fib(33))
print(pascal(24, 12))
