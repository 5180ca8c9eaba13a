NSiteTypes = 2

SiteType = LJ126
NSites = 2

# N
x = -0.5232
y = 0
z = 0
sigma = 3.3211
epsilon = 34.897
mass = 14.007

# N
x = 0.5232
y = 0
z = 0
sigma = 3.3211
epsilon = 34.897
mass = 14.007

SiteType = Quadrupole
NSites = 1

# Q
x = 0
y = 0
z = 0
theta = 90
phi = 0
quadrupole = -1.4397
mass = 0
shielding = 0.66
