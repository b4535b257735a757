def take(step):
    pass
