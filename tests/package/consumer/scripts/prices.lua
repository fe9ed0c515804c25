return { tea = 200, cake = 350 }
