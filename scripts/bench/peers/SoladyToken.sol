// SPDX-License-Identifier: MIT
pragma solidity ^0.8.39;

import {ERC20} from "solady/src/tokens/ERC20.sol";

contract Token is ERC20 {
    error NotOwner();

    address private immutable owner = msg.sender;

    function name() public pure override returns (string memory) {
        return "Token";
    }

    function symbol() public pure override returns (string memory) {
        return "TKN";
    }

    function _givePermit2InfiniteAllowance() internal pure override returns (bool) {
        return false;
    }

    function mint(address to, uint256 amount) external {
        require(msg.sender == owner, NotOwner());
        _mint(to, amount);
    }

    function burn(uint256 amount) external {
        _burn(msg.sender, amount);
    }
}
