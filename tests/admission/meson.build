test_dependencies += admission
