subdir('admission')
subdir('phy')
