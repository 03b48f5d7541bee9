test_dependencies += phy
