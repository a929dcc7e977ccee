// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

/// Makes one planned call from whichever callback reaches it first, and records how that call ended.
contract PlannedReceiver {
    address private target;
    uint256 private value;
    bytes private data;
    uint256 private paidByPlan;

    bool public attempted;
    bytes public refusal;

    function plan(address target_, uint256 value_, bytes calldata data_) external payable {
        (target, value, data) = (target_, value_, data_);
    }

    function act(address to, bytes calldata message) external payable {
        passOn(to, msg.value, message);
    }

    /// Repays what the planned call has not already put into the pool.
    function onFlashLoan(uint256 amount, uint256 fee) external {
        passOn(msg.sender, amount + fee - paidByPlan, "");
    }

    function tokensReceived() external {
        attempt();
    }

    receive() external payable {
        attempt();
    }

    function attempt() private {
        if (attempted || target == address(0)) return;
        attempted = true;
        (bool ok, bytes memory answer) = target.call{value: value}(data);
        if (ok) paidByPlan = value;
        else refusal = answer;
    }
}

function passOn(address to, uint256 value, bytes memory message) {
    (bool ok, bytes memory answer) = to.call{value: value}(message);
    if (ok) return;
    assembly {
        revert(add(answer, 32), mload(answer))
    }
}

/// A third contract, so that a call comes back from an address that the target never called.
contract Relay {
    function relay(address to, bytes calldata message) external {
        passOn(to, 0, message);
    }
}

/// Makes its call from a constructor, while its own address has no code yet.
contract CallingConstructor {
    constructor(address to, bytes memory message) {
        passOn(to, 0, message);
    }
}

contract ConstructorRelay {
    function relay(address to, bytes calldata message) external {
        new CallingConstructor(to, message);
    }
}

/// Sells all its ether for the amount of a pool's reserves, so it trusts a view.
contract TrustingSeller {
    address private immutable pool;

    constructor(address pool_) payable {
        pool = pool_;
    }

    function buy() external payable {
        require(msg.value >= IReserves(pool).reserves(), "too little");
        passOn(msg.sender, address(this).balance, "");
    }
}

interface IReserves {
    function reserves() external view returns (uint256);
}

/// Tells a contract when it has been paid, as an ERC-777 token does. Anyone may mint and no allowance is needed.
contract HookedToken {
    mapping(address => uint256) public balanceOf;

    function mint(address to, uint256 amount) external {
        balanceOf[to] += amount;
    }

    function transferFrom(address from, address to, uint256 amount) public returns (bool) {
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        return true;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        transferFrom(msg.sender, to, amount);
        if (to.code.length > 0) PlannedReceiver(payable(to)).tokensReceived();
        return true;
    }
}
