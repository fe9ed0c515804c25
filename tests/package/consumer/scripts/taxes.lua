return { with_tax = function(amount) return amount + amount // 10 end }
